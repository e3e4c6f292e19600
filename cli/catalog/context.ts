/**
 * Holds a filter against the events before anything is asked with it.
 *
 * @module
 */
import { allOf, fieldsOf, type Filter, settle, splitTime } from "../filter/tree.ts";
import { occurs, unknownFields } from "../questions/fields.ts";
import type { Answerer } from "../store/store.ts";
import { withWholeRequests } from "../store/whole_requests.ts";
import { UserError } from "../user_error.ts";
import type { Context } from "./question.ts";

/** Refuses a field that looks like a slip for another. Any other that no event has is noted, since it may be rare. */
export async function checkFields({ store, note }: Context, fields: string[]): Promise<void> {
  for (const { message, isSlip } of await unknownFields(store, fields)) {
    if (isSlip) throw new UserError(message);
    note(message);
  }
}

/** The filter as it is meant, given what the events hold. */
export async function resolved(context: Context, filter: Filter): Promise<Filter> {
  const settled = await settle(filter, (one) => occurs(context.store, one, splitTime(context.filter).time));
  await checkFields(context, fieldsOf(settled));
  return settled;
}

/** A context whose filter has been resolved, and whose store can answer for any filter. */
export async function prepared<Store extends Answerer>(context: Context<Store>): Promise<Context<Store>> {
  const whole = { ...context, store: withWholeRequests(context.store) };
  return { ...whole, filter: await resolved(whole, context.filter) };
}

/** Why "there was no failure" would say too much, if it would. */
export async function doubtAbout({ store, filter, omissions }: Context): Promise<string | undefined> {
  return omissions.doubt() ?? (await occurs(store, allOf([]), filter) ? undefined : "no event passes the filters");
}
