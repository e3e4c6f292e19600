/**
 * What the questions are asked of. Each is written once, in the SQL that DuckDB and ClickHouse share, over `events`:
 *
 * - `ms` (since 1970), `duration_ms` and `status` are numbers or NULL, `weight` a number, `has_error` a boolean;
 * - `level`, `service`, `request_id`, `trace_id`, `outcome`, `operation`, `method`, `path` and `route` are text, empty
 *   when the event lacks them;
 * - `event` is the whole JSON. A query that does not name it is quicker.
 *
 * @module
 */
import { ID_STEP } from "../event.ts";
import type { Condition } from "../filters.ts";

/** What the two dialects spell differently. No value ever becomes SQL: `text` binds it as a parameter. */
export interface Sql {
  text(value: string): string;
  /** The text of the event's value at a dotted path, or NULL. */
  field(path: string): string;
  /** Compares text as a number, with `<`, `<=`, `>` or `>=`. It is never true of text that is none. */
  numberIs(text: string, order: string, bound: number): string;
  matches(text: string, pattern: string): string;
  replaceAll(text: string, pattern: string, replacement: string): string;
  containsFolded(text: string, lowerCase: string): string;
  /** Compares the event's time with milliseconds since 1970. */
  timeIs(order: ">=" | "<", ms: number): string;
  hash(text: string): string;
}

/** A row, with its numbers as numbers. */
// deno-lint-ignore no-explicit-any
export type Row = Record<string, any>;

/** The answer to a user's own SQL. */
export interface Table {
  columns: string[];
  rows: AsyncIterable<unknown[]> | Iterable<unknown[]>;
  /** What the user should know of it. */
  notes?: string[];
}

export interface Store {
  /** Runs a query over the events that pass the filter. */
  rows(filter: Condition, query: (sql: Sql) => string): Promise<Row[]>;
  /** Roughly when the events start and end, found without reading them all. */
  span(filter: Condition): Promise<[from: number, to: number] | undefined>;
  /** Runs a user's own SQL over a table `events` that has the events' own members as its columns. */
  query(filters: Condition[], sql: string): Promise<Table>;
  close(): void;
}

/** As much of a store as a question needs. */
export type Answerer = Pick<Store, "rows" | "span">;

/** When the events start and end, for a store that can tell exactly. */
export async function spanOf(store: Answerer, filter: Condition): Promise<[number, number] | undefined> {
  const [{ timed, earliest, latest }] = await store.rows(
    filter,
    () => "SELECT count(ms) AS timed, min(ms) AS earliest, max(ms) AS latest FROM events",
  );
  return timed ? [earliest, latest] : undefined;
}

/** `hasFailed`, in SQL. */
export const FAILED = "(has_error OR outcome = 'error' OR level IN ('error', 'fatal') OR coalesce(status, 0) >= 500)";

/** `routeOf`, in SQL. */
export function routeSql(sql: Sql): string {
  const withoutIds = (path: string): string => sql.replaceAll(path, `'${ID_STEP}'`, sql.text("/:id\\2"));
  const place = `CASE WHEN route != '' THEN route ELSE ${withoutIds(withoutIds("path"))} END`;
  return `CASE WHEN route = '' AND path = '' THEN operation WHEN method = '' THEN ${place} ELSE concat(method, ' ', ${place}) END`;
}
