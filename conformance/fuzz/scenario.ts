import type { Json, JsonObject } from "../runner/json.ts";
import type { OptionalTopic } from "../runner/port.ts";
import { answerMembers, callMembers } from "./calls.ts";
import { config, LEVELS } from "./config.ts";
import { Random } from "./random.ts";
import { givenId, incomingHeaders, requestMembers } from "./requests.ts";
import { text } from "./texts.ts";
import { error, fields, fieldsWithError, isPresent, name, nonError, nonFinite, number, path, value } from "./values.ts";

/** An `init` and the operations that follow it, without the `end`. */
export type Scenario = JsonObject[];

const DEEPEST_NESTING = 3;

/**
 * Makes the scenario with that number in a seed's series. It does not depend on the others.
 *
 * @param lacks The optional parts that it must not use.
 */
export function generate(seed: number, index: number, lacks: readonly OptionalTopic[] = []): Scenario {
  const random = new Random(seed, index);
  const trace: JsonObject = !lacks.includes("traces") && random.percent(30) ? { trace: true } : {};
  const settings = { ...config(random), ...trace };
  const init = { op: "init", config: settings, now: "2026-03-03T10:23:45.612Z", id: `id-${index}` };
  return [init, ...new Script(random, lacks).whole()];
}

/** A scenario as NDJSON, as a case's input holds it. */
export function toNdjson(scenario: Scenario): string {
  return scenario.map((operation) => `${JSON.stringify(operation)}\n`).join("");
}

/** Writes operations in the order in which they will run, so that each uses only names that exist by then. */
class Script {
  readonly #random: Random;
  readonly #loggers: string[] = [];
  readonly #manualLoggers: string[] = [];
  readonly #keptErrors: string[] = [];
  readonly #keptObjects: string[] = [];
  readonly #calls: string[] = [];
  readonly #makesCalls: boolean;
  readonly #hasTraces: boolean;
  #serial = 0;

  constructor(random: Random, lacks: readonly OptionalTopic[]) {
    this.#random = random;
    this.#makesCalls = !lacks.includes("calls") && random.percent(40);
    this.#hasTraces = !lacks.includes("traces");
  }

  whole(): JsonObject[] {
    const random = this.#random;
    const operations = [
      ...(random.percent(5) ? this.#percentileWindow() : []),
      ...(this.#makesCalls && random.percent(5) ? [this.#manyCalls()] : []),
      ...(this.#makesCalls || random.percent(50) ? [this.#scope(0)] : []),
      this.#open(),
      ...random.some(0, 1, () => this.#noChange()),
      ...random.some(2, 14, () => this.#operation(0)),
    ];
    if (random.percent(15)) return [...operations, { op: "shutdown" }];
    return [...operations, ...this.#manualLoggers.map((on) => ({ op: "emit", on }))];
  }

  #operation(nesting: number): JsonObject {
    const random = this.#random;
    const on = this.#logger(nesting);
    const withFields = (): JsonObject => random.members(50, { fields: () => fields(random) });
    const canNest = nesting < DEEPEST_NESTING ? 1 : 0;
    // Outside any scope there is no current event, and a call is only seen to record nothing.
    const callWeight = this.#makesCalls ? (nesting > 0 ? 50 : 2) : 0;
    return random.weighted<JsonObject>([
      [callWeight, () => this.#call()],
      [this.#calls.length > 0 ? callWeight : 0, () => this.#endCall(random.pick(this.#calls.slice(-3)))],
      [callWeight >> 1, () => this.#advance()],
      [callWeight >> 4, () => ({ op: "set", on, path: random.pick(["calls", "calls.db"]), value: this.#value() })],
      [20, () => ({ op: "set", on, fields: this.#presentFields() })],
      [12, () => ({ op: "set", on, path: path(random), value: this.#value() })],
      [6, () => ({ op: "append", on, path: path(random), value: this.#value() })],
      [5, () => ({ op: "increment", on, path: path(random), ...random.members(70, { by: () => number(random) }) })],
      [10, () => ({ op: "line", on, level: random.pick(LEVELS.slice(0, 4)), message: text(random), ...withFields() })],
      [
        7,
        () => ({
          op: "error",
          on,
          error: this.#recorded(),
          ...withFields(),
          ...random.members(20, { level: () => "fatal" }),
        }),
      ],
      [4, () => this.#textWithError(on)],
      [7, () => this.#advance()],
      [4, () => ({ ...this.#oneLine(), ...withFields() })],
      [4, () => this.#keepOrMutate()],
      [3 * canNest, () => ({ op: "time", on, name: name(random), ...this.#body(nesting) })],
      [5 * canNest, () => this.#scope(nesting)],
      [3 * canNest, () => ({ op: "fork", on, as: this.#newLogger(), operation: text(random), ...this.#body(nesting) })],
      [2, () => this.#open()],
      [2, () => ({ op: "emit", on })],
      [2, () => ({ op: "audit", on: random.percent(20) ? "log" : on, entry: this.#auditEntry() })],
      [1, () => ({ op: "keep", on })],
      [1, () => ({ op: "setLevel", on, level: random.pick(LEVELS) })],
      [1, () => ({ op: "id", value: `id-${random.integer(0, 9999)}` })],
      // Not on "current": outside any event there are no outgoing headers to agree on.
      [3, () => ({ op: "headers", on: random.pick(this.#loggers) })],
      [1, () => ({ op: "problem", error: error(random), request_id: "req-1" })],
    ]);
  }

  #logger(nesting: number): string {
    const random = this.#random;
    if (random.percent(nesting > 0 ? 60 : 5)) return "current";
    return random.pick(this.#manualLoggers.length > 0 && random.percent(75) ? this.#manualLoggers : this.#loggers);
  }

  #auditEntry(): JsonObject {
    const random = this.#random;
    const plainText = (): string => random.pick(["", "invoice.refund", "sent to ann@example.com", "x".repeat(40)]);
    return random.members(60, {
      action: plainText,
      actor: () => this.#value(),
      changes: () => this.#value(),
      outcome: () => random.pick(["success", "failure", "denied"]),
      reason: plainText,
      target: () => this.#value(),
    });
  }

  #newLogger(): string {
    this.#loggers.push(`logger${++this.#serial}`);
    return this.#loggers.at(-1)!;
  }

  #open(): JsonObject {
    const random = this.#random;
    const as = this.#newLogger();
    this.#manualLoggers.push(as);
    return {
      op: "open",
      as,
      ...random.members(35, { fields: () => fields(random), request_id: () => givenId(random) }),
    };
  }

  #scope(nesting: number): JsonObject {
    const random = this.#random;
    const as = this.#newLogger();
    const opening = random.percent(55)
      ? { op: "request", as, ...requestMembers(random) }
      : { op: "job", as, operation: text(random), ...this.#jobMembers() };
    return { ...opening, ...this.#body(nesting) };
  }

  #jobMembers(): JsonObject {
    const random = this.#random;
    return {
      ...random.members(25, { request_id: () => givenId(random) }),
      ...random.members(this.#hasTraces ? 25 : 0, { headers: () => incomingHeaders(random) }),
    };
  }

  #call(): JsonObject {
    this.#calls.push(`call${++this.#serial}`);
    return { op: "call", as: this.#calls.at(-1)!, ...callMembers(this.#random) };
  }

  #endCall(on: string): JsonObject {
    return { op: "endCall", on, ...this.#random.percent(30) ? { error: this.#thrown() } : answerMembers(this.#random) };
  }

  /** More steps than an event lists, and in the end a throw that may be one of theirs. */
  #manyCalls(): JsonObject {
    const random = this.#random;
    const kept = { op: "let", name: `value${++this.#serial}`, value: error(random) };
    this.#keptErrors.push(kept.name);
    const calls = random.some(50, 90, () => [this.#call(), this.#advance(), this.#endCall(this.#calls.at(-1)!)]);
    return { op: "job", as: this.#newLogger(), operation: "many", ops: [kept, ...calls.flat()], throw: this.#thrown() };
  }

  #body(nesting: number): JsonObject {
    const ops = this.#random.some(0, nesting === 0 ? 8 : 3, () => this.#operation(nesting + 1));
    return { ops, ...this.#random.members(25, { throw: () => this.#thrown() }) };
  }

  #oneLine(): JsonObject {
    const random = this.#random;
    const subject = random.weighted<JsonObject>([
      [4, () => ({ message: text(random) })],
      [1, () => ({ error: error(random) })],
      [1, () => ({ fields: fields(random) })],
    ]);
    const children = random.members(30, { children: () => random.some(1, 2, () => fields(random, 2)) });
    return { op: "log", level: random.pick(LEVELS), ...subject, ...children };
  }

  #textWithError(on: string): JsonObject {
    const random = this.#random;
    const fields = random.percent(35) ? this.#thrown() : fieldsWithError(random, () => this.#thrown());
    if (random.percent(25)) return { op: "log", level: random.pick(LEVELS.slice(3)), message: text(random), fields };
    if (random.percent(15)) return { op: "line", on, level: "warn", message: text(random), fields };
    return { op: "error", on, error: text(random), fields, ...random.members(20, { level: () => "fatal" }) };
  }

  #advance(): JsonObject {
    // Whole multiples of 1/8 ms: any clock holds them exactly, so half-way cases round alike in every language.
    return { op: "advance", ms: this.#random.integer(0, this.#random.pick([8, 400, 20_000])) / 8 };
  }

  #keepOrMutate(): JsonObject {
    const random = this.#random;
    if (this.#keptObjects.length > 0 && random.percent(50)) {
      return { op: "mutate", name: random.pick(this.#keptObjects), key: "a", value: value(random, 1) };
    }
    const name = `value${++this.#serial}`;
    const isError = random.percent(50);
    (isError ? this.#keptErrors : this.#keptObjects).push(name);
    return { op: "let", name, value: isError ? error(random) : { a: value(random, 1), b: value(random, 1) } };
  }

  #value(): Json {
    const kept = [...this.#keptObjects, ...this.#keptErrors];
    if (kept.length > 0 && this.#random.percent(40)) return { $ref: this.#random.pick(kept) };
    const made = value(this.#random);
    return isPresent(made) ? made : this.#value();
  }

  #presentFields(): JsonObject {
    const made = fields(this.#random);
    return Object.values(made).some(isPresent) ? made : this.#presentFields();
  }

  /** A call that changes nothing, on the event just opened: on a finished one it may or may not make a late event. */
  #noChange(): JsonObject {
    const target = { on: this.#manualLoggers.at(-1)!, path: path(this.#random) };
    if (this.#random.percent(40)) return { op: "increment", ...target, by: nonFinite(this.#random) };
    return { op: this.#random.pick(["set", "append"]), ...target, value: { $absent: true } };
  }

  #thrown(): Json {
    const random = this.#random;
    return this.#keptErrors.length > 0 && random.percent(70) ? { $ref: random.pick(this.#keptErrors) } : error(random);
  }

  #recorded(): Json {
    return this.#random.percent(75) ? this.#thrown() : nonError(this.#random, ++this.#serial);
  }

  /** Enough requests for a `percentile` rule to start deciding. */
  #percentileWindow(): JsonObject[] {
    const request = (): JsonObject => ({ op: "request", as: "filler", method: "GET", url: "/", status: 200 });
    return this.#random.some(19, 30, () => ({ ...request(), ops: [this.#advance()] }));
  }
}
