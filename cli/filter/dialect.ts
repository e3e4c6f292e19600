import type { Order } from "./tree.ts";

/** Reads from a JSON value in SQL: from the event, or from an item of one of its arrays. */
export interface JsonSql {
  /** The text of the value at these steps, or NULL. */
  at(steps: string[]): string;
  /** Whether a JSON `null` stands there. */
  holdsNull(steps: string[]): string;
  /** Whether an array stands there, and one of its items passes. */
  anyItem(steps: string[], test: (item: JsonSql) => string): string;
}

/** What DuckDB and ClickHouse spell differently. No value ever becomes SQL: `text` binds it as a parameter. */
export interface Sql extends JsonSql {
  /** The column that has `routeSql` worked out already, in a store that has one. */
  listedRoute?: string;
  text(value: string): string;
  /** The number at these steps of the event, or NULL. */
  numberAt(steps: string[]): string;
  /** Compares text as a number. It is never true of text that is none. */
  numberIs(text: string, order: Order, bound: number): string;
  /** Compares text as an integer of up to 38 digits. It is NULL for any other text. */
  integerIs(text: string, order: Order, bound: bigint): string;
  /** The first so many characters. */
  start(text: string, count: number): string;
  matches(text: string, pattern: string): string;
  replaceAll(text: string, pattern: string, replacement: string): string;
  containsFolded(text: string, lowerCase: string): string;
  /** Compares the event's time with milliseconds since 1970. */
  timeIs(order: ">=" | "<", ms: number): string;
  /** A whole number below 2⁵³. */
  hash(text: string): string;
  /** A number as a double, with NaN for NULL. */
  double(number: string): string;
}
