/**
 * What each failing event of one request had to do with how the request ended.
 *
 * @module
 */
import { startOf } from "../call_tree.ts";
import { type Event, hasFailed, routeOf } from "../event.ts";
import { failuresOf } from "./origin.ts";

/** A failure began here, came from another event, or did not keep the request from succeeding. */
export type Role = "origin" | "passed on" | "recovered";

/** An error that was only recorded does not undo a good answer. */
const hasSucceeded = (event: Event): boolean =>
  event.outcome !== "aborted" && (event.http?.status! < 400 || (event.outcome === "ok" && !hasFailed(event)));

/**
 * The role of each failing event, and for one that passed a failure on, the event in which that began.
 *
 * @param callers The caller of each event of the request.
 */
export function rolesAmong(callers: Map<Event, Event | undefined>): Map<Event, { role: Role; origin?: Event }> {
  const events = [...callers.keys()], failing = events.filter(hasFailed);
  // A line has no caller where its logger dates a request by its end.
  const endings = events.filter((event) => event.outcome !== undefined && !callers.get(event));
  const isAbsorbed = (event: Event): boolean => {
    const caller = callers.get(event);
    if (!caller) return event.outcome === undefined && endings.length > 0 && endings.every(hasSucceeded);
    return hasSucceeded(caller) || isRecovered(caller);
  };
  const isRetried = (event: Event): boolean =>
    !!callers.get(event) && !!event.http &&
    events.some((other) =>
      callers.get(other) === callers.get(event) && startOf(other) > startOf(event) && hasSucceeded(other) &&
      other.service === event.service && routeOf(other) === routeOf(event) && other.http?.path === event.http!.path
    );
  const isRecovered = (event: Event): boolean => isAbsorbed(event) || isRetried(event);

  const roles = new Map<Event, { role: Role; origin?: Event }>();
  const lasting = failing.filter((event) => !isRecovered(event));
  for (const event of failing) roles.set(event, { role: lasting.includes(event) ? "origin" : "recovered" });
  // `failuresOf` makes one event of a line and its request.
  const sourcesOf = (told: Event): Event[] =>
    lasting.filter((event) =>
      event === told || (!lasting.includes(told) && event.service === told.service &&
        (event.timestamp === told.timestamp || (!!told.error && event.error === told.error)))
    );
  for (const { origin: told, passedOn } of lasting.length ? failuresOf(lasting) : []) {
    const own = sourcesOf(told), origin = own.find(({ error }) => error === told.error) ?? own[0];
    for (const event of [...own, ...passedOn.flatMap(sourcesOf)]) {
      if (event !== origin) roles.set(event, { role: "passed on", origin });
    }
  }
  return roles;
}
