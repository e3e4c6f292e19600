import { eachSighting, failingRowsSql } from "../failures/failing_rows.ts";
import { type ErrorGroup, ErrorGroups } from "../failures/groups.ts";
import { allOf, FAILURES, type Filter, splitTime } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";
import { usualSpanOf } from "./axis.ts";

export interface Errors {
  /** The worst first. */
  groups: ErrorGroup[];
  /** How many more failures there are, of kinds too many and too rare to list. */
  ungrouped: number;
}

/** Every line of a failing event matches this, which is several times as quick to tell as whether it failed. */
export const FAILURE_PATTERN = '"(error|fatal)"|"status"\\s*:\\s*"?[5-9]';

/** Shows every failing event to the groups. */
export async function errorGroups(store: Answerer, filter: Filter): Promise<ErrorGroups> {
  // This reads every line, and so finds any that the sieve below would pass over unjudged.
  const span = await usualSpanOf(store, splitTime(filter).time) ?? [0, 0];
  return await store.scan(allOf([filter, FAILURES]), failingRowsSql, async (batches) => {
    const groups = new ErrorGroups(span);
    await eachSighting(batches, (sighting) => groups.see(sighting));
    return groups;
  }, { sieve: (sql) => sql.matches("event", sql.text(FAILURE_PATTERN)) });
}

/** The failures, each at the service where it began, grouped by kind. */
export async function errors(store: Answerer, filter: Filter): Promise<Errors> {
  const groups = await errorGroups(store, filter);
  return { groups: groups.finish().map(({ group }) => group), ungrouped: Math.round(groups.ungrouped) };
}
