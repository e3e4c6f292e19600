import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

/** Of each `CYCLE` posts, the first `OUTAGE` fail. */
const CYCLE = 25;
const OUTAGE = 3;

/** None of them takes the batch, so that each event must arrive exactly once. */
const FAILURES: ((response: ServerResponse) => unknown)[] = [
  (response) => response.writeHead(503).end(),
  (response) => response.socket?.resetAndDestroy(),
  (response) => response.writeHead(429).end(),
  (response) => setTimeout(() => response.destroy(), 100),
];

/** A backend on loopback that keeps failing and recovering. */
export interface Collector {
  url: string;
  failedPosts(): number;
  close(): void;
}

/** Starts a collector, which hands over each line that it accepts. */
export async function startCollector(accept: (line: string) => void): Promise<Collector> {
  let posts = 0, failed = 0;
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    if (posts++ % CYCLE < OUTAGE) return FAILURES[failed++ % FAILURES.length](response);
    for (const line of body.split("\n")) if (line) accept(line);
    response.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    failedPosts: () => failed,
    close: () => server.close().closeAllConnections(),
  };
}
