/**
 * Runs `wide serve` for a test.
 *
 * @module
 */
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { type CommandOptions, startWide, wideJson } from "./command.ts";
import type { Program } from "./programs.ts";

/** A running `wide serve`. Disposing of it kills it. */
export interface Serving extends AsyncDisposable {
  program: Program;
  url: string;
  /** Posts events, or any body, to `/v1/events`. */
  post(events: object[] | string | Uint8Array<ArrayBuffer>, headers?: Record<string, string>): Promise<Response>;
  /** What `wide … --from <this server> --json` answers. */
  // deno-lint-ignore no-explicit-any
  ask(...args: string[]): Promise<any>;
  /** The latest thousand events, the oldest first. */
  // deno-lint-ignore no-explicit-any
  events(): Promise<any[]>;
  /** The value of a series of `/metrics`, by its name and labels. */
  metric(series: string): Promise<number>;
  /** Sends a signal, and gives the exit status. */
  stop(signal?: NodeJS.Signals): Promise<number | string>;
}

export const ndjsonOf = (events: object[]): string => events.map((event) => `${JSON.stringify(event)}\n`).join("");

let serial = 0;

/** One of wide's events, of now and with an id of its own. */
export function anEvent(fields: object = {}): Record<string, unknown> {
  const envelope = { wide: 1, timestamp: new Date().toISOString(), level: "info", service: "shop" };
  return { ...envelope, request_id: `request-${++serial}`, ...fields };
}

/** Waits until an asynchronous check stops throwing, and throws what it last threw after a minute. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  for (const deadline = Date.now() + 60_000;; await setTimeout(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts a server for a store's folder on a free port of loopback, unless the arguments name one. */
export async function startServer(folder: string, args: string[] = [], options: CommandOptions = {}): Promise<Serving> {
  const program = startWide(["serve", "--data", folder, "--port", "0", ...args], options);
  await Promise.race([once(program.child.stdout!, "data"), program.ended]);
  assert.ok(program.stdout, program.stderr);
  const url = program.stdout.split("\n")[0], { WIDE_TOKEN: read, WIDE_SEND_TOKEN: send = read } = options.env ?? {};
  const bearing = (token?: string): Record<string, string> => token ? { authorization: `Bearer ${token}` } : {};
  const stop = (signal: NodeJS.Signals = "SIGTERM"): Promise<number | string> => (
    program.child.kill(signal), program.ended
  );
  return {
    program,
    url,
    stop,
    post: (events, headers) =>
      fetch(`${url}/v1/events`, {
        method: "POST",
        body: Array.isArray(events) ? ndjsonOf(events) : events,
        headers: { ...bearing(send), ...headers },
      }),
    ask: (...question) => wideJson([...question, "--from", url], { env: options.env }),
    async events() {
      const request = { method: "POST", body: '{"count":1000}', headers: bearing(read) };
      const { lines, error } = await (await fetch(`${url}/v1/latest`, request)).json();
      assert.equal(error, undefined);
      return lines.map((line: string) => JSON.parse(line));
    },
    async metric(series) {
      const lines = (await (await fetch(`${url}/metrics`, { headers: bearing(read) })).text()).split("\n");
      return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
    },
    [Symbol.asyncDispose]: async () => void await stop("SIGKILL"),
  };
}
