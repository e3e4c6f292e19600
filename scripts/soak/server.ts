// The process under test, on Deno or Bun: server.ts <collector's URL> <requests> [plant]. It prints its port.
import process from "node:process";
import { withWide as onBun } from "../../bun/mod.ts";
import { httpDrain } from "../../core/drains/http.ts";
import { flush, initLogger, stats } from "../../core/mod.ts";
import { withWide as onDeno } from "../../deno/mod.ts";
import { kindOf, type Reading } from "./plan.ts";
import { loseOne, misbehave } from "./planted_faults.ts";
import { ROUTES } from "./routes.ts";

const { Bun, gc } = globalThis as unknown as {
  Bun?: { serve(options: object): { port: number }; gc(isFull: boolean): void };
  gc(): void;
};
const [url, requests, isPlanted] = process.argv.slice(2);

/** How often each request reached its handler, counted without wide. Filled, so that it is resident from the start. */
const served = new Uint8Array(Number(requests)).fill(0);

initLogger({ service: "soak", drains: [httpDrain({ url, backoffMs: 20, filter: isPlanted ? loseOne : undefined })] });

async function read(): Promise<Reading> {
  // The handlers of clients that have left are still running.
  await new Promise((resolve) => setTimeout(resolve, 50));
  await flush({ timeoutMs: 60_000 });
  if (Bun) Bun.gc(true);
  else gc();
  const { heapUsed, rss } = process.memoryUsage();
  const { dropped, queued, retried } = stats();
  return { heapBytes: heapUsed, residentBytes: rss, dropped, queued, retried };
}

function handle(request: Request): Response | Promise<Response> {
  const step = request.url.slice(request.url.lastIndexOf("/") + 1);
  if (step === "reading") return read().then((reading) => Response.json(reading));
  if (step === "served") return new Response(served);
  const n = Number(step);
  served[n]++;
  if (isPlanted) misbehave(n);
  return ROUTES[kindOf(n)](n, request);
}

const address = { hostname: "127.0.0.1", port: 0 };
const options = { exclude: ["/control/*"] };
if (Bun) console.log(String(Bun.serve(onBun({ ...address, development: false, fetch: handle }, options)).port));
else Deno.serve({ ...address, onListen: ({ port }) => console.log(String(port)) }, onDeno(handle, options));
