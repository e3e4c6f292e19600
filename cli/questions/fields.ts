import { isObject } from "../../core/base/json.ts";
import { Commonest, Distinct } from "../counting.ts";
import type { Event } from "../event.ts";
import { filterSql } from "../filter/sql.ts";
import { EVERYTHING, type Filter } from "../filter/tree.ts";
import { collectNames, doubtful, mentioning, nearestNames, unknownFieldMessage } from "../filter/unknown_fields.ts";
import { type Answerer, eachEvent, type Query } from "../store/store.ts";

/** One field, as a filter names it. */
export interface FieldSummary {
  field: string;
  /** Of `string`, `number`, `boolean` and `null`, the commonest first. */
  types: string[];
  /** The share of the events that have it, weighted. */
  coverage: number;
  /** How many different values it has in the events that were looked at. */
  distinct: number;
  /** Its commonest values, each with its share of the events that have the field. */
  values: { value: unknown; share: number }[];
  min?: number;
  max?: number;
}

export interface Fields {
  /** How many events passed the filters, and how many of them were looked at. */
  events: number;
  sampled: number;
  /** The commonest first. */
  fields: FieldSummary[];
  /** Whether there were too many names to list them all. */
  isCut: boolean;
}

const SAMPLE = 100_000;
const [MOST_FIELDS, DEEPEST, VALUES_HELD, VALUES_SHOWN, LONGEST_VALUE] = [5000, 12, 200, 5, 200];

class FieldTally {
  weight = 0;
  /** The number of the last event that had it, since an array may have it many times. */
  lastEvent = 0;
  min = Infinity;
  max = -Infinity;
  readonly types = new Commonest(4);
  readonly values = new Commonest(VALUES_HELD);
  readonly distinct = new Distinct();
}

class Inventory {
  events = 0;
  isCut = false;
  #weight = 0;
  readonly #tallies = new Map<string, FieldTally>();

  add(event: Event): void {
    this.events++;
    this.#weight += event.sample_weight ?? 1;
    this.#see(event, "", event.sample_weight ?? 1, 0);
  }

  summaries(): FieldSummary[] {
    const share = (part: number, whole: number): number => Number(Math.min(part / whole, 1).toPrecision(4));
    return [...this.#tallies].map(([field, { weight, types, values, distinct, min, max }]): FieldSummary => ({
      field,
      types: types.entries().map(([type]) => type),
      coverage: share(weight, this.#weight),
      distinct: distinct.count,
      // Among ids, the first few say nothing by their counts, which are no longer exact.
      values: values.entries().filter(([, count]) => !values.isCut || count > weight / VALUES_HELD * 2)
        .slice(0, VALUES_SHOWN).map(([text, count]) => ({ value: JSON.parse(text), share: share(count, weight) })),
      ...min <= max && { min, max },
    })).sort((a, b) => b.coverage - a.coverage || (a.field < b.field ? -1 : 1));
  }

  #see(value: unknown, path: string, weight: number, depth: number): void {
    if (depth > DEEPEST || value === undefined) return;
    if (Array.isArray(value)) return value.forEach((item) => this.#see(item, `${path}[]`, weight, depth + 1));
    if (isObject(value)) {
      for (const name in value) this.#see(value[name], depth ? `${path}.${name}` : name, weight, depth + 1);
      return;
    }
    if (!this.#tallies.has(path)) {
      if ((this.isCut ||= this.#tallies.size >= MOST_FIELDS)) return;
      this.#tallies.set(path, new FieldTally());
    }
    const tally = this.#tallies.get(path)!;
    if (tally.lastEvent !== this.events) tally.weight += weight;
    tally.lastEvent = this.events;
    const text = JSON.stringify(typeof value === "string" ? value.slice(0, LONGEST_VALUE) : value);
    tally.types.add(value === null ? "null" : typeof value);
    tally.values.add(text, weight);
    tally.distinct.add(text);
    if (typeof value === "number") [tally.min, tally.max] = [Math.min(tally.min, value), Math.max(tally.max, value)];
  }
}

/** Shows a collector up to about so many events, evenly drawn, and says how many there are in all. */
export async function sampleEvents<Collector extends { add(event: Event): void }>(
  store: Answerer,
  filter: Filter,
  most: number,
  start: () => Collector,
): Promise<[Collector, events: number]> {
  const [{ events }] = await store.rows(filter, () => "SELECT count(*) AS events FROM events");
  const oneIn = Math.ceil(events / most) || 1;
  return [
    await eachEvent(store, filter, start, {
      // Counts that forget their rarest keys depend on the order, which must not be that of the store.
      tail: (sql) => `WHERE ${sql.hash("event")} % ${oneIn} = 0 ORDER BY ${sql.hash("event")}`,
    }),
    events,
  ];
}

/** What the events hold. */
export async function fields(store: Answerer, filter: Filter): Promise<Fields> {
  const [inventory, events] = await sampleEvents(store, filter, SAMPLE, () => new Inventory());
  return { events, sampled: inventory.events, fields: inventory.summaries(), isCut: inventory.isCut };
}

/** What these events hold. */
export function summariesOf(events: Event[]): FieldSummary[] {
  const inventory = new Inventory();
  for (const event of events) inventory.add(event);
  return inventory.summaries();
}

/** Whether any event passes a filter. */
export async function occurs(store: Answerer, filter: Filter, among = EVERYTHING): Promise<boolean> {
  const query: Query = (sql) => `SELECT 1 AS found FROM events WHERE ${filterSql(filter, sql)} LIMIT 1`;
  return (await store.rows(among, query)).length > 0;
}

/** Those of the fields that no event has, whatever the filters. It is a slip if a name that events do have is near. */
export async function unknownFields(store: Answerer, named: string[]): Promise<{ message: string; isSlip: boolean }[]> {
  const unknown: string[] = [];
  for (const field of doubtful(named)) if (!await occurs(store, mentioning(field))) unknown.push(field);
  if (!unknown.length) return [];
  const names = new Set<string>();
  await sampleEvents(store, EVERYTHING, SAMPLE / 5, () => ({ add: (event) => collectNames(event, names) }));
  if (!names.size) return [];
  return unknown.map((field) => {
    const nearest = nearestNames(field, names);
    return { message: unknownFieldMessage(field, nearest), isSlip: nearest.length > 0 };
  });
}
