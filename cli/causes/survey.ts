/**
 * Learns from a sample of whole events which fields there are, so that only those need be read of all events.
 *
 * @module
 */
import { isObject } from "../../core/base/json.ts";
import type { Event } from "../event.ts";
import { filterSql } from "../filter/sql.ts";
import { allOf, type Filter } from "../filter/tree.ts";
import { parseEvent } from "../input/damage.ts";
import { type Answerer, eachRow, type Query } from "../store/store.ts";
import { type Waits, waitsOf } from "./growth.ts";

export interface Field {
  name: string;
  steps: string[];
  kind: "text" | "number" | "list";
  /** The values that were no strings, by their text. */
  literals: Map<string, unknown>;
  /** Whether a `null` in it is worth telling from its absence, which takes a second look at each event. */
  hasTellingNull: boolean;
}

/** Which events the sample should have many of, and a quick test of a line that all of those pass. */
export interface Focus {
  filter: Filter;
  pattern?: string;
  /** The other filters. An event that fails them still speaks for its request, but is not of the subject. */
  among: Filter;
}

export interface Survey {
  fields: Field[];
  /** How many fields there was no room for. */
  leftOut: number;
  waits: Waits[];
}

const SAMPLE = 15_000;
/** The sample is drawn first from the events in focus and one in so many of all, and then from the others. */
const ONE_IN = 50;
const MOST_FIELDS = 150;
const [MOST_SEEN, DEEPEST, MOST_LITERALS] = [5000, 8, 50];

interface Seen {
  steps: string[];
  literals: Map<string, unknown>;
  inner: Map<string, Seen>;
  numbers: number;
  lists: number;
  others: number;
  /** Its texts, until one comes twice. */
  unique: Set<string> | undefined;
  /** Outside the focus, and in it. */
  values: number[];
  nulls: number[];
}

const unseen = (steps: string[]): Seen => ({
  steps,
  literals: new Map(),
  inner: new Map(),
  unique: new Set(),
  ...{ numbers: 0, lists: 0, others: 0, values: [0, 0], nulls: [0, 0] },
});

interface Drawn {
  hash: number;
  idHash: number;
  focus: number;
  isFavoured: boolean;
}

class Surveyor {
  readonly events = [0, 0];
  readonly all: Seen[] = [];
  /** Those of the events that the sample favours, and of the others. */
  readonly #waits: Waits[][] = [[], []];
  /** How far through the order of their hashes the events were taken that were neither favoured nor drawn. */
  #filledUpTo = 0;
  readonly #root = unseen([]);
  readonly #ignored = new Set<Seen>();
  readonly #isIgnored: (name: string) => boolean;

  constructor(isIgnored: (name: string) => boolean) {
    this.#isIgnored = isIgnored;
  }

  /** Each is weighted by how unlikely it was to be in the sample, or the usual request would seem a slow one. */
  get waits(): Waits[] {
    const [favoured, others] = this.#waits, isWhole = this.events[0] + this.events[1] < SAMPLE;
    const chance = isWhole ? 1 : this.#filledUpTo + (1 - this.#filledUpTo) / ONE_IN;
    return [...favoured, ...others.map((each) => ({ ...each, weight: each.weight / chance }))];
  }

  add(event: Event, { hash, idHash, focus, isFavoured }: Drawn): void {
    this.events[focus]++;
    this.#see(event, this.#root, focus);
    if (!isFavoured && hash % ONE_IN) this.#filledUpTo = Math.max(this.#filledUpTo, hash / 2 ** 53);
    const waits = waitsOf(event, idHash);
    if (waits) this.#waits[isFavoured ? 0 : 1].push(waits);
  }

  #see(value: unknown, seen: Seen, focus: number): void {
    if (isObject(value)) {
      if (seen.steps.length >= DEEPEST) return;
      for (const name in value) {
        const inner = seen.inner.get(name) ?? this.#meet(seen, name);
        if (inner && !this.#ignored.has(inner)) this.#see(value[name], inner, focus);
      }
    } else if (value === null) seen.nulls[focus]++;
    else if (value !== undefined) {
      seen.values[focus]++;
      seen[Array.isArray(value) ? "lists" : typeof value === "number" ? "numbers" : "others"]++;
      if (typeof value !== "string" || seen.unique?.has(value)) seen.unique = undefined;
      else seen.unique?.add(value);
      const isLiteral = typeof value === "number" || typeof value === "boolean";
      if (isLiteral && seen.literals.size < MOST_LITERALS) seen.literals.set(`${value}`, value);
    }
  }

  #meet(parent: Seen, name: string): Seen | undefined {
    if (this.all.length >= MOST_SEEN) return;
    const seen = unseen([...parent.steps, name]);
    parent.inner.set(name, seen);
    if (this.#isIgnored(seen.steps.join("."))) this.#ignored.add(seen);
    else this.all.push(seen);
    return seen;
  }
}

/** @param isIgnored Whether a field, and all that lies in it, is of no interest. */
export async function survey(
  store: Answerer,
  filter: Filter,
  focus: Focus,
  isIgnored: (name: string) => boolean,
): Promise<Survey> {
  const isDrawn: Query = (sql) => `${sql.hash("event")} % ${ONE_IN} = 0`;
  const query: Query = (sql) =>
    `SELECT event, ${sql.double(sql.hash("request_id"))}, ${sql.double("focus")},
      ${sql.double("CASE WHEN is_alike THEN 1 ELSE 0 END")}, ${sql.double(sql.hash("event"))}
    FROM (SELECT event, request_id, (${filterSql(focus.filter, sql)}) AS is_alike,
      CASE WHEN ${filterSql(allOf([focus.filter, focus.among]), sql)} THEN 1 ELSE 0 END AS focus FROM events)
    ORDER BY (is_alike OR ${isDrawn(sql)}) DESC, ${sql.hash("event")} LIMIT ${SAMPLE}`;
  const sample = (sieve?: Query): Promise<Surveyor> =>
    store.scan(filter, query, async (batches) => {
      const surveyor = new Surveyor(isIgnored);
      await eachRow(batches, (batch) => {
        const events = batch.texts(0), [ids, foci, alike, hashes] = [1, 2, 3, 4].map((at) => batch.numbers(at));
        return (row) =>
          surveyor.add(parseEvent(events(row)!), {
            hash: hashes[row],
            idHash: ids[row],
            focus: foci[row],
            isFavoured: alike[row] > 0,
          });
      });
      return surveyor;
    }, { sieve });
  const { pattern } = focus;
  let surveyor = pattern === undefined
    ? undefined
    : await sample((sql) => `${isDrawn(sql)} OR ${sql.matches("event", sql.text(pattern))}`);
  // Where the events are few, the sieve leaves too little, and saves nothing.
  if (!surveyor || surveyor.events[0] + surveyor.events[1] < SAMPLE) surveyor = await sample();

  const { all, events, waits } = surveyor;
  const hasTellingNull = ({ nulls }: Seen): boolean => nulls[1] / events[1] - (nulls[0] / events[0] || 0) >= 0.05;
  const isId = ({ unique }: Seen): boolean => (unique?.size ?? 0) > SAMPLE / 2;
  const fields = all.filter((seen) => (seen.values[0] + seen.values[1] > 0 && !isId(seen)) || hasTellingNull(seen))
    .sort((a, b) => b.values[1] - a.values[1] || b.values[0] - a.values[0] || (`${a.steps}` < `${b.steps}` ? -1 : 1))
    .map((seen): Field => {
      const { steps, literals, numbers, lists, others } = seen;
      const isTelling = hasTellingNull(seen);
      const kind = lists > numbers + others ? "list" : numbers > 10 * others && !isTelling ? "number" : "text";
      return { name: steps.join("."), steps, kind, literals: literals.set("null", null), hasTellingNull: isTelling };
    });
  return { fields: fields.slice(0, MOST_FIELDS), leftOut: Math.max(fields.length - MOST_FIELDS, 0), waits };
}
