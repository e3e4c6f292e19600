import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";
import { gunzipSync } from "node:zlib";

/** A request that a collector has had. */
export interface Received {
  url: URL;
  headers: IncomingHttpHeaders;
  /** Decompressed. */
  body: Buffer;
  text: string;
  at: number;
}

/** A status, a whole answer, a connection that is reset, or one that is never answered. */
export type Answer =
  | number
  | { status?: number; headers?: Record<string, string>; body?: string | Uint8Array | object }
  | "reset"
  | "hang";

/** A loopback server that stands in for a backend. */
export interface Collector extends Disposable {
  url: string;
  requests: Received[];
  /** Decides each answer. 200 by default. */
  answer(request: Received, index: number): Answer | Promise<Answer>;
}

function send(response: ServerResponse, answer: Answer): void {
  if (answer === "hang") return;
  if (answer === "reset") return void response.socket!.destroy();
  const { status = 200, headers, body = "" } = typeof answer === "number" ? { status: answer } : answer;
  const isRaw = typeof body === "string" || body instanceof Uint8Array;
  response.writeHead(status, { ...!isRaw && { "content-type": "application/json" }, ...headers });
  response.end(isRaw ? body : JSON.stringify(body));
}

export async function startCollector(answer: Collector["answer"] = () => 200): Promise<Collector> {
  const server = createServer((request, response) => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk) => chunks.push(chunk)).on("end", async () => {
      const { headers } = request;
      const body = headers["content-encoding"] === "gzip" ? gunzipSync(Buffer.concat(chunks)) : Buffer.concat(chunks);
      const received = {
        url: new URL(request.url!, collector.url),
        headers,
        body,
        text: body.toString(),
        at: Date.now(),
      };
      send(response, await collector.answer(received, collector.requests.push(received) - 1));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const collector: Collector = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [],
    answer,
    [Symbol.dispose]() {
      server.closeAllConnections();
      server.close();
    },
  };
  return collector;
}

/** The values of an NDJSON text. */
// deno-lint-ignore no-explicit-any
export function parseLines(text: string): any[] {
  return text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

/** Calls `fn` with these environment variables set. */
export function withEnvironment<Result>(variables: Record<string, string>, fn: () => Result): Result {
  const before = { ...process.env };
  Object.assign(process.env, variables);
  try {
    return fn();
  } finally {
    for (const name in variables) {
      if (name in before) process.env[name] = before[name];
      else delete process.env[name];
    }
  }
}
