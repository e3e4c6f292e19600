import { type Event, fingerprintOf } from "../event.ts";
import type { Sql } from "../filter/dialect.ts";
import { fieldSql, groupingSql, numberSql } from "../filter/sql.ts";
import { fieldNamed } from "../filter/terms.ts";
import { allOf, between, type Filter, has, not } from "../filter/tree.ts";
import { parseEvent } from "../input/damage.ts";
import { type Answerer, eachEvent } from "../store/store.ts";

const ORDERS = {
  newest: "ORDER BY ms DESC NULLS LAST, request_id DESC",
  slowest: "ORDER BY duration_ms DESC NULLS LAST, ms, request_id",
};
export type Order = keyof typeof ORDERS;

/** The first events in an order, whole. */
export async function list(store: Answerer, filter: Filter, order: Order, limit: number): Promise<Event[]> {
  const rows = await store.rows(filter, () => `SELECT event FROM events ${ORDERS[order]} LIMIT ${limit}`);
  return rows.map(({ event }) => parseEvent(event));
}

/** What a table is sorted by. Rows that have no value come last in either direction. */
export interface Sorting {
  name: string;
  isDescending: boolean;
}

function orderSql(sql: Sql, { name, isDescending }: Sorting): string {
  const field = fieldNamed(name), direction = isDescending ? "DESC" : "ASC";
  const keys = field === "timestamp"
    ? ["ms"]
    : name === "route"
    ? [groupingSql(sql, name)]
    : /^(duration_ms|http\.status)$/.test(field)
    ? [numberSql(sql, field)]
    : [numberSql(sql, field), fieldSql(sql, field)];
  return `ORDER BY ${keys.map((key) => `${key} ${direction} NULLS LAST`)}, ms DESC NULLS LAST`;
}

/** The first events by any field. It finds their times first, so that only those need be read whole. */
export async function sortedEvents(store: Answerer, filter: Filter, sorting: Sorting, limit: number): Promise<Event[]> {
  const found = await store.rows(filter, (sql) => `SELECT ms FROM events ${orderSql(sql, sorting)} LIMIT ${limit}`);
  if (!found.length) return [];
  const times: number[] = [...new Set(found.map(({ ms }) => ms ?? -1))];
  const around = times.includes(-1) ? [] : [between(Math.min(...times), Math.max(...times) + 1)];
  const rows = await store.rows(
    allOf([filter, ...around]),
    (sql) =>
      `SELECT event FROM events WHERE coalesce(ms, -1) IN (${times})
      ${orderSql(sql, sorting)}, request_id DESC LIMIT ${limit}`,
  );
  return rows.map(({ event }) => parseEvent(event));
}

/** Some fields of the first events, as text. */
export async function fieldsOfEvents(
  store: Answerer,
  filter: Filter,
  { fields, sorting, limit }: { fields: string[]; sorting: Sorting; limit: number },
): Promise<unknown[][]> {
  const rows = await store.rows(filter, (sql) => {
    const columns = fields.map(fieldNamed).map((field, index) =>
      `${/^(duration_ms|http\.status)$/.test(field) ? numberSql(sql, field) : fieldSql(sql, field)} AS cell_${index}`
    );
    return `SELECT ms, ${columns} FROM events ${orderSql(sql, sorting)} LIMIT ${limit}`;
  });
  return rows.map((row) => [
    row.ms === null ? null : new Date(row.ms).toISOString(),
    ...fields.map((_, index) => row[`cell_${index}`]),
  ]);
}

/** The event that `fingerprintOf` gave this for, if it is still there. */
export async function eventWith(store: Answerer, fingerprint: string): Promise<Event | undefined> {
  const ms = parseInt(fingerprint);
  const candidates = ms >= 0 ? between(ms, ms + 1) : not(has("timestamp"));
  const finder = await eachEvent(store, candidates, () => ({
    found: undefined as Event | undefined,
    add(event: Event): void {
      if (!this.found && fingerprintOf(event) === fingerprint) this.found = event;
    },
  }), { tail: "" });
  return finder.found;
}
