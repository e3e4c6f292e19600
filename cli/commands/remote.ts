/**
 * The command's side of `wide serve`.
 *
 * @module
 */
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { messageOf } from "../../core/host/warn.ts";
import type { Answered, Asked } from "../catalog/asked.ts";
import type { FilterFlags } from "../filter/flags.ts";
import { parseObject } from "../input/json_scanner.ts";
import { UserError } from "../user_error.ts";

/** What `/v1/events` answers. */
export interface Receipt {
  stored: number;
  /** Events that the server had already, since this batch had been sent before. */
  repeated: number;
  /** Lines that were no event, and the first few of them. */
  skipped: number;
  problems: { line: number; why: string }[];
  /** Stored events that are already older than the server keeps. */
  expired: number;
}

const PROBE_MS = 10_000;
const MOST_ATTEMPTS = 60;

export class RemoteServer {
  /** It ends in a slash. */
  readonly url: URL;

  /** Gives nothing if something else answers there, such as ClickHouse, which is then never shown the token. */
  static async at(address: string): Promise<RemoteServer | undefined> {
    const url = new URL(address);
    if (url.username || url.password || url.search) return;
    const server = new RemoteServer(new URL(url.pathname.replace(/\/?$/, "/"), url));
    const response = await server.#fetch("health", { signal: AbortSignal.timeout(PROBE_MS) });
    return parseObject(await response.text())?.wide ? server : undefined;
  }

  private constructor(url: URL) {
    this.url = url;
  }

  async ask(asked: Asked): Promise<Answered> {
    return await (await this.#call("v1/ask", { method: "POST", body: JSON.stringify(asked) })).json() as Answered;
  }

  /** The latest events that pass the filters, as lines. */
  async latest(filters: FilterFlags, count: number): Promise<{ lines: string[]; notes: string[] }> {
    const response = await this.#call("v1/latest", { method: "POST", body: JSON.stringify({ filters, count }) });
    return await response.json() as { lines: string[]; notes: string[] };
  }

  /** Settles once the server is listening for new events, and then gives them as lines, some at a time. */
  async arrivals(signal: AbortSignal): Promise<AsyncIterable<string[]>> {
    const { body } = await this.#call("v1/tail", { signal }), { origin } = this.url;
    return (async function* () {
      let rest = "";
      try {
        for await (const text of body!.pipeThrough(new TextDecoderStream())) {
          const lines = (rest + text).split("\n");
          rest = lines.pop()!;
          yield lines;
        }
      } catch {
        // It is told below.
      }
      if (!signal.aborted) throw new UserError(`the connection to ${origin} has ended`);
    })();
  }

  /** Sends events, and waits while the server is busy. */
  async send(lines: string[], key: string): Promise<Receipt> {
    const request = { method: "POST", body: lines.join("\n"), headers: { "idempotency-key": key } };
    return await (await this.#call("v1/events", request, "WIDE_SEND_TOKEN")).json() as Receipt;
  }

  async #call(path: string, request: RequestInit, ownVariable = "WIDE_TOKEN"): Promise<Response> {
    const token = process.env[ownVariable]?.trim() || process.env.WIDE_TOKEN?.trim();
    if (token && !/^[!-~]+$/.test(token)) throw new UserError(`${ownVariable} must be ASCII, with no spaces`);
    const headers = { ...request.headers, ...token && { authorization: `Bearer ${token}` } };
    for (let attempt = 1;; attempt++) {
      const response = await this.#fetch(path, { ...request, headers });
      if (response.ok) return response;
      const text = await response.text(), { status } = response;
      if (status === 429 && attempt < MOST_ATTEMPTS) await setTimeout(1000);
      else if (status === 401) {
        throw new UserError(`${this.url.origin} ${token ? "refused the" : "needs a"} token. Set it in ${ownVariable}`);
      } else {
        const said = `${parseObject(text)?.error ?? text.slice(0, 200)}`;
        throw new UserError(status === 400 ? said : `${this.url.origin} answered ${status}: ${said}`);
      }
    }
  }

  #fetch(path: string, request: RequestInit): Promise<Response> {
    return fetch(new URL(path, this.url), { ...request, redirect: "manual" }).catch((error) => {
      throw new UserError(`${this.url.origin} cannot be reached: ${messageOf(error)}`);
    });
  }
}
