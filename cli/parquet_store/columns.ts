/**
 * The columns of a part, which are part of the store's format.
 *
 * @module
 */

/** Those that `events` has too. Its `request_id` and `trace_id` are read from `event`, and found through `ids`. */
export const PLAIN_COLUMNS = "ms, duration_ms, status, weight, has_error, level, service, outcome, operation, " +
  "method, path, route";

/** `routeOf` the event. Making it of the other columns would take as long as all the rest of `wide stats`. */
export const LISTED_ROUTE = "listed_route";

/** The column of a frequent field, which holds the text of its value. */
export const columnOf = (field: string): string => `"fields.${field}"`;

/** A random id does not compress, so a second copy would make a part a quarter larger. Its hash does as well. */
const ID_BITS = 24;
const hashOf = (id: string): string => `(md5_number_lower(${id}) % ${2 ** ID_BITS})::BIGINT`;

/** One number with both hashes, since DuckDB passes over rows early only for a condition on one column. */
export const IDS = `${hashOf("request_id")} + ${hashOf("trace_id")} * ${2 ** ID_BITS}`;

/** A condition on `ids` that holds for every event with this id, and for hardly any other. */
export function mayHaveId(field: "request_id" | "trace_id", id: string): string {
  return `${field === "request_id" ? `ids & ${2 ** ID_BITS - 1}` : `ids >> ${ID_BITS}`} = ${hashOf(id)}`;
}
