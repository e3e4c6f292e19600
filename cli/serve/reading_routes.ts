/**
 * The routes that read events: for the page, the command and MCP.
 *
 * @module
 */
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { isObject } from "../../core/base/json.ts";
import { type Asked, checkedAsked, checkedFilters } from "../catalog/asked.ts";
import { arrivalsIn } from "../commands/stored_stream.ts";
import { droppingOf, HEADERS, json, type Reply } from "../ui/http.ts";
import { UserError } from "../user_error.ts";
import { Bodies } from "./body.ts";
import { type Location, sourceAt } from "./jobs.ts";
import { Lane } from "./lane.ts";
import { Refusal } from "./refusal.ts";

/** These read whole events, and have a lane of their own so that the charts and the list never wait for them. */
const HEAVY = ["why", "query", "check", "compare", "fields", "errors", "cells"];
const MOST_QUESTION_BYTES = 2 ** 20;
const [MOST_LATEST, MOST_FOLLOWERS] = [100_000, 32];
/** An empty line this often keeps proxies from closing a quiet stream, and lets the command look at its clock. */
const BEAT_MS = 500;

const asReply = (text: string): Reply => [200, "application/json", text];

export class ReadingRoutes {
  readonly quick: Lane;
  readonly heavy: Lane;
  readonly #location: Location;
  readonly #bodies = new Bodies(MOST_QUESTION_BYTES);
  readonly #troubles: () => string[];
  readonly #followers = new Set<ServerResponse>();

  /** @param troubles What keeps events from being stored just now, which the page shows. */
  constructor(location: Location, timeoutMs: number, troubles: () => string[]) {
    this.#location = location;
    this.#troubles = troubles;
    [this.quick, this.heavy] = [new Lane(location, timeoutMs), new Lane(location, timeoutMs)];
  }

  async page(name: string, search: URLSearchParams, response: ServerResponse): Promise<Reply> {
    if (name === "status") return json(200, { ...sourceAt(this.#location).status(), notes: this.#troubles() });
    const text = await this.#laneFor(name).run("page", [name, `${search}`], droppingOf(response));
    if (text === "null") throw new Refusal(404, "there is nothing here");
    return asReply(text);
  }

  async ask(request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    return asReply(await this.#ask(checkedAsked(await this.#jsonOf(request)), droppingOf(response)));
  }

  async latest(request: IncomingMessage, response: ServerResponse): Promise<Reply> {
    const body = await this.#jsonOf(request), { filters, count } = isObject(body) ? body : { filters: {}, count: NaN };
    if (!Number.isInteger(count) || count as number < 0 || count as number > MOST_LATEST) {
      throw new UserError(`a server gives from 0 to ${MOST_LATEST} earlier events`);
    }
    return asReply(await this.quick.run("latest", [checkedFilters(filters), count as number], droppingOf(response)));
  }

  async mcp(request: IncomingMessage, response: ServerResponse): Promise<undefined> {
    const [message, signal] = [await this.#jsonOf(request), droppingOf(response)];
    // The SDK is large, and most servers are never asked by an agent.
    const { answerMcp } = await import("./mcp_route.ts");
    const ask = (asked: Asked) => this.#ask(asked, signal).then(JSON.parse);
    await answerMcp(request, response, message, ask, !this.#location.clickhouse);
  }

  /** Sends each new event as a line, for as long as the client listens. */
  async tail(response: ServerResponse): Promise<undefined> {
    if (this.#followers.size >= MOST_FOLLOWERS) throw new Refusal(429, "too many clients follow this server");
    const signal = droppingOf(response), arrivals = arrivalsIn(this.#location.folder, signal);
    response.writeHead(200, { ...HEADERS, "content-type": "application/x-ndjson", "x-accel-buffering": "no" });
    this.#followers.add(response);
    try {
      let nextBeat = 0;
      for await (const lines of arrivals) {
        if (!lines.length && Date.now() < nextBeat) continue;
        nextBeat = Date.now() + BEAT_MS;
        if (!response.write(`${lines.join("\n")}\n`)) await once(response, "drain", { signal });
      }
    } finally {
      this.#followers.delete(response);
      response.destroy();
    }
  }

  close(): void {
    for (const response of this.#followers) response.destroy();
    for (const lane of [this.quick, this.heavy]) lane.close();
  }

  #ask(asked: Asked, signal: AbortSignal): Promise<string> {
    return this.#laneFor(asked.question).run("ask", [asked], signal);
  }

  #laneFor(name: string): Lane {
    return HEAVY.includes(name) ? this.heavy : this.quick;
  }

  #jsonOf(request: IncomingMessage): Promise<unknown> {
    return this.#bodies.read(request, (body) =>
      new Response(body as Uint8Array<ArrayBuffer>).json().catch(() => {
        throw new UserError("the body must be JSON");
      }));
  }
}
