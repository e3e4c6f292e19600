// Times delivery: <stdout | http | spool | otlp | down> <the sink's URL> <a folder>. Each line of input asks for more events.
import { writeSync } from "node:fs";
import process from "node:process";
import { httpDrain } from "../../core/drains/http.ts";
import { otlpDrain } from "../../core/drains/otlp.ts";
import { createLogger, flush, initLogger, stats, stdoutDrain } from "../../core/mod.ts";
import { collectGarbage, heapBytes } from "./heap.ts";
import { pace } from "./pace.ts";
import { WORKLOADS } from "./workloads.ts";

const [name, url, spool] = process.argv.slice(2);
const drain = {
  stdout: () => stdoutDrain(),
  http: () => httpDrain({ url }),
  spool: () => httpDrain({ url, spool }),
  otlp: () => otlpDrain({ endpoint: url }),
  down: () => httpDrain({ url: `${url}/down` }),
}[name]!();
initLogger({ service: "shop", drains: [drain], exitTimeoutMs: 0 });
// Standard error carries the answers.
console.error = () => {};

function emit(i: number): void {
  const log = createLogger({ http: { method: "POST", path: "/checkout", status: 200 } });
  WORKLOADS.checkout.accumulate(log, i);
  log.emit();
}

let emitted = 0;
for await (const count of process.stdin) {
  const time = await pace(emitted, emitted += Number(count), emit, () => name === "down" || flush());
  if (name === "down") collectGarbage();
  writeSync(2, `${JSON.stringify({ ...stats(), perSecond: 1e9 / time, heap: name === "down" && heapBytes() })}\n`);
}
