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
import type { Event } from "../event.ts";
import type { Sql } from "../filter/dialect.ts";
import { type Filter, splitTime } from "../filter/tree.ts";
import { parseEvent } from "../input/damage.ts";

/** The SQL of a query over `events`. */
export type Query = (sql: Sql) => string;

/** Some rows of an answer, by column. */
export interface Batch {
  length: number;
  /** A column that `Sql.double` made. */
  numbers(column: number): Float64Array;
  /** A column of text, in which only what is asked for is decoded. */
  texts(column: number): (row: number) => string | null;
}

/** Reads an answer from its start. A store that has had to ask anew calls it again. */
export type BatchReader<Result> = (batches: AsyncIterable<Batch>) => Promise<Result>;

export interface ScanOptions {
  /**
   * A condition on `event` alone. A store that would have to parse each line may pass over those that fail it, and
   * then does not notice what is wrong with them.
   */
  sieve?: Query;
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
  rows(filter: Filter, query: Query): Promise<Row[]>;
  /** The same for an answer too large to hold. */
  scan<Result>(filter: Filter, query: Query, read: BatchReader<Result>, options?: ScanOptions): Promise<Result>;
  /** Roughly when the events start and end, found without reading them all. */
  span(filter: Filter): Promise<[from: number, to: number] | undefined>;
  /** Runs a user's own SQL over a table `events` that has the events' own members as its columns. */
  query(filter: Filter, sql: string): Promise<Table>;
  close(): void;
}

/** As much of a store as a question needs. */
export type Answerer = Pick<Store, "rows" | "scan" | "span">;

/** When the events start and end, for a store that can tell exactly. */
export async function spanOf(store: Answerer, filter: Filter): Promise<[number, number] | undefined> {
  const [{ timed, earliest, latest }] = await store.rows(
    filter,
    () => "SELECT count(ms) AS timed, min(ms) AS earliest, max(ms) AS latest FROM events",
  );
  return timed ? [earliest, latest] : undefined;
}

/** The part of a rough span that a filter's times leave, or all of it if they leave none. */
export function spanWithin([first, last]: [number, number], filter: Filter): [number, number] {
  const { from = first, to = last } = splitTime(filter);
  const [start, end] = [Math.max(first, from), Math.min(last, to)];
  return start <= end ? [start, end] : [first, last];
}

/** Goes through every row. `open` takes the columns that it needs of a batch, and gives what to do with a row. */
export async function eachRow(
  batches: AsyncIterable<Batch>,
  open: (batch: Batch) => (row: number) => void,
): Promise<void> {
  for await (const batch of batches) {
    const visit = open(batch);
    for (let row = 0; row < batch.length; row++) visit(row);
  }
}

/**
 * Shows the events that pass a filter to a collector, by time, without holding them all.
 *
 * @param start Makes the collector. It is called again if the store has to ask anew.
 */
export function eachEvent<Collector extends { add(event: Event): void }>(
  store: Answerer,
  filter: Filter,
  start: () => Collector,
  { tail = "ORDER BY ms", ...options }: ScanOptions & { tail?: string | Query } = {},
): Promise<Collector> {
  const query: Query = (sql) => `SELECT event FROM events ${typeof tail === "string" ? tail : tail(sql)}`;
  return store.scan(filter, query, async (batches) => {
    const collector = start();
    await eachRow(batches, (batch) => {
      const textAt = batch.texts(0);
      return (row) => collector.add(parseEvent(textAt(row)!));
    });
    return collector;
  }, options);
}
