import { differences, type Pattern } from "../runner/compare.ts";
import { type Json, type JsonObject, valueAt } from "../runner/json.ts";
import type { Line } from "../runner/line.ts";
import type { Capability } from "../runner/port.ts";
import { excerpt } from "../runner/show.ts";
import { type Call, Exchange } from "./exchange.ts";
import { type Fate, requestId } from "./request_ids.ts";
import type { RunningServer } from "./running_server.ts";

/** One behaviour of `HTTP.md`. */
export interface Check {
  name: string;
  needs?: readonly Capability[];
  /** Fails by a throw, or by adding to the trial's problems. */
  run(trial: Trial): Promise<void>;
}

/** Expected values by dotted path. `undefined` says that nothing stands there; other paths are not judged. */
export type Members = Record<string, Pattern | undefined>;

/** One run of one check: its requests, its share of the server's events, and what it found wrong. */
export class Trial {
  readonly server: RunningServer;
  readonly problems: string[] = [];
  /** The request ids for whose events this check answers. */
  readonly ids: Set<string> = new Set();
  readonly #name: string;
  readonly #exchanges: Exchange[] = [];

  constructor(name: string, server: RunningServer) {
    this.#name = name;
    this.server = server;
  }

  /** Makes a request id that no other request has. */
  newId(fate: Fate = "kept"): string {
    const id = requestId(`${this.#name} ${this.ids.size}`, fate);
    this.ids.add(id);
    return id;
  }

  /** Starts a request, with `id` as its `x-request-id`. */
  open(call: Call, id?: string): Exchange {
    const headers = id === undefined ? call.headers : { "x-request-id": id, ...call.headers };
    const exchange = new Exchange(this.server.port, { ...call, headers });
    this.#exchanges.push(exchange);
    return exchange;
  }

  /** Makes a request and waits for all of its response. */
  async fetch(call: Call, id?: string): Promise<Exchange> {
    const exchange = this.open(call, id);
    const what = `the response to ${call.method ?? "GET"} ${call.path}`;
    await this.server.until(what, () => exchange.state !== "open");
    if (exchange.state === "cut") throw new Error(`${what} was cut off: ${exchange.failure}`);
    return exchange;
  }

  /** Makes a request that has one event, and waits for both. */
  async visit(call: Call, id: string = this.newId()): Promise<{ id: string; response: Exchange; event: JsonObject }> {
    const response = await this.fetch(call, id);
    this.expectResponse(response, { "headers.x-request-id": id });
    return { id, response, event: await this.event(id) };
  }

  /** Waits for the next event with a request id, takes it, and judges what all events have in common. */
  async event(id: string, what = "an event", fits: (event: JsonObject) => boolean = () => true): Promise<JsonObject> {
    this.ids.add(id);
    const isWanted = ({ value }: Line): boolean => value.request_id === id && fits(value);
    await this.server.until(`${what} with the request_id ${excerpt(id)}`, () => this.server.unclaimed.some(isWanted));
    const [{ value, problems }] = this.server.unclaimed.splice(this.server.unclaimed.findIndex(isWanted), 1);
    for (const problem of problems) this.problems.push(`event: ${problem}`);
    this.expect("event", value, { service: "conformance" });
    return value;
  }

  /** Judges some members of a value. */
  expect(label: string, value: Json, members: Members): void {
    for (const [path, expected] of Object.entries(members)) {
      for (const text of differences(expected, valueAt(value, path), path)) this.problems.push(`${label}: ${text}`);
    }
  }

  /** Judges a response's `status`, `headers.<name>` and `body`. */
  expectResponse({ status, headers, body }: Exchange, members: Members): void {
    this.expect("response", { status: status ?? null, headers, body }, members);
  }

  /** Drops the connections that are still open. */
  close(): void {
    for (const exchange of this.#exchanges) exchange.leave();
  }
}
