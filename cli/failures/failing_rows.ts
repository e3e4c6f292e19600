/**
 * Reads failing events from a store. Parsing one takes ten times as long as counting it, so each comes with hashes of
 * what it is counted by, and only the first with a hash is parsed.
 *
 * @module
 */
import { type Event, routeOf } from "../event.ts";
import { kindOf } from "../failure_kind.ts";
import type { Sql } from "../filter/dialect.ts";
import { failureKindSql, fieldSql, routeSql } from "../filter/sql.ts";
import { parseEvent } from "../input/damage.ts";
import type { Batch } from "../store/store.ts";
import { type Occurrence, type Sighting, USER_FIELDS, wordingOf } from "./occurrence.ts";
import type { Failure } from "./origin.ts";

const NUMBERS = ["time", "duration", "weight", "status", "request", "trace", "place", "wording"] as const;
const MOST_REMEMBERED = 20_000;
const NONE: readonly string[] = [];

/** The query whose answer `eachSighting` reads. */
export function failingRowsSql(sql: Sql): string {
  const idOf = (id: string): string => `CASE WHEN ${id} != '' THEN ${sql.hash(id)} END`;
  const said = ["error.message", "message"].map((field) => `coalesce(${fieldSql(sql, field)}, '')`);
  const numbers: Record<typeof NUMBERS[number], string> = {
    time: "ms",
    duration: "coalesce(duration_ms, 0)",
    weight: "weight",
    status: "status",
    request: idOf("request_id"),
    trace: idOf("trace_id"),
    place: sql.hash(`concat(${failureKindSql(sql)}, '\n', ${routeSql(sql)})`),
    wording: sql.hash(`concat(${said.join(", '\n', ")}, '\n', CAST(coalesce(status, 0) AS VARCHAR))`),
  };
  const columns = NUMBERS.map((name) => `${sql.double(numbers[name])} AS its_${name}`);
  const user = `coalesce(${USER_FIELDS.map((field) => fieldSql(sql, field))})`;
  return `SELECT ${columns}, ${user} AS its_user, event FROM events ORDER BY ms, request_id`;
}

/** What has been worked out for the first event with a hash. */
class Remembered<Value> {
  readonly #values = new Map<number, Value>();
  readonly #valueOf: (event: Event) => Value;

  constructor(valueOf: (event: Event) => Value) {
    this.#valueOf = valueOf;
  }

  at(hash: number, row: FailingRow): Value {
    let value = this.#values.get(hash);
    if (value !== undefined) return value;
    if (this.#values.size >= MOST_REMEMBERED) this.#values.clear();
    this.#values.set(hash, value = this.#valueOf(row.read()));
    return value;
  }
}

interface Columns extends Record<typeof NUMBERS[number], Float64Array> {
  user(row: number): string | null;
  event(row: number): string | null;
  places: Remembered<{ kind: string; route: string }>;
  wordings: Remembered<string>;
}

class FailingRow implements Sighting, Occurrence {
  readonly ids: number[] = [];
  readonly alsoFailed = NONE;
  kind = "";
  route = "";
  readonly #columns: Columns;
  readonly #row: number;
  #event: Event | undefined;

  constructor(columns: Columns, row: number) {
    this.#columns = columns;
    this.#row = row;
    if (columns.request[row] >= 0) this.ids.push(columns.request[row]);
    if (columns.trace[row] >= 0) this.ids.push(columns.trace[row]);
  }

  get time(): number {
    return this.#columns.time[this.#row];
  }

  get duration(): number {
    return this.#columns.duration[this.#row];
  }

  get weight(): number {
    return this.#columns.weight[this.#row];
  }

  get status(): number | undefined {
    return this.#columns.status[this.#row] || undefined;
  }

  get user(): string | undefined {
    return this.#columns.user(this.#row) ?? undefined;
  }

  read(): Event {
    return this.#event ??= parseEvent(this.#columns.event(this.#row)!);
  }

  alone(): Occurrence {
    ({ kind: this.kind, route: this.route } = this.#columns.places.at(this.#columns.place[this.#row], this));
    return this;
  }

  message(): string {
    return this.#columns.wordings.at(this.#columns.wording[this.#row], this);
  }

  failure(): Failure {
    return { origin: this.read(), passedOn: [] };
  }
}

export async function eachSighting(batches: AsyncIterable<Batch>, visit: (sighting: Sighting) => void): Promise<void> {
  const places = new Remembered((event) => ({ kind: kindOf(event), route: routeOf(event) }));
  const wordings = new Remembered(wordingOf);
  for await (const batch of batches) {
    const numbers = Object.fromEntries(NUMBERS.map((name, column) => [name, batch.numbers(column)]));
    const [user, event] = [batch.texts(NUMBERS.length), batch.texts(NUMBERS.length + 1)];
    const columns = { ...numbers, user, event, places, wordings } as Columns;
    for (let row = 0; row < batch.length; row++) visit(new FailingRow(columns, row));
  }
}
