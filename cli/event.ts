import type { WideEvent } from "../schema/types.ts";
import { hashOf } from "./counting.ts";

/** An event as it is read. One that comes from another logger may lack a time or an id. */
export type Event = Partial<WideEvent> & Pick<WideEvent, "level" | "service">;

/** Whether an event counts as a failure. `FAILED` in the store says the same in SQL. */
export function hasFailed({ error, outcome, level, http }: Event): boolean {
  return !!error || outcome === "error" || level === "error" || level === "fatal" || http?.status! >= 500;
}

/** The steps of a path that are ids, in an expression that JavaScript, DuckDB and ClickHouse all read alike. */
export const ID_STEP = "/([0-9]+|[0-9a-fA-F-]{16,}|[a-z]+_[A-Za-z]*[0-9][A-Za-z0-9]*)(/|$)";

/**
 * What an event is filed under: its route, else its path without ids, else its operation. A store's files hold this as
 * a column, so another rule needs another version of their format.
 */
export function routeOf({ http = {}, operation = "" }: Event): string {
  const withoutIds = (path: string): string => path.replace(new RegExp(ID_STEP, "g"), "/:id$2");
  // Twice, because neighbours share a slash.
  const place = http.route || (http.path && withoutIds(withoutIds(http.path)));
  return place ? `${http.method ?? ""} ${place}`.trim() : operation;
}

/** The value at a dotted path, which may also be one name with dots in it. */
export function valueAt(event: object, path: string): unknown {
  const own = (object: unknown, name: string): unknown =>
    typeof object === "object" && object && Object.hasOwn(object, name) ? object[name as keyof object] : undefined;
  return path.split(".").reduce(own, event) ?? own(event, path);
}

/** Events with one id belong to one request only if one starts within so long of the other's end. Ids get reused. */
export const SAME_REQUEST_MS = 10_000;

/** What finds an event again, for one has no id of its own: its time, if it has one, and a hash of all that it holds. */
export function fingerprintOf(event: Event): string {
  const ms = Date.parse(event.timestamp!);
  return `${ms >= 0 ? ms : ""}_${hashOf(JSON.stringify(event)).toString(36)}`;
}
