// `npm run fuzz -- [parser…] [--runs N] [--seed S]`. Each parser gets damaged input, under a cap on memory and time.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { install } from "../install.mjs";

install("cli");
const { PARSERS } = await import("./parsers.ts");

const HEAP_MB = 256;
/** So far above what any input takes that only a hang, or quadratic work, reaches it on the slowest machine. */
const HUNG_AFTER_MS = 20_000;

const { values: { runs, seed }, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5000" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});
if (positionals.some((name) => !Object.hasOwn(PARSERS, name)) || !/^[1-9]\d* \d+$/.test(`${runs} ${seed}`)) {
  console.error(`Give whole numbers, and any of the parsers ${Object.keys(PARSERS).join(", ")}`);
  process.exit(2);
}

async function survives(name: string): Promise<boolean> {
  const folder = mkdtempSync(join(tmpdir(), "wide-fuzz-"));
  const input = join(folder, "input");
  const execArgv = [...process.execArgv, `--max-old-space-size=${HEAP_MB}`];
  const child = fork(new URL("trial.ts", import.meta.url), [name, runs, seed, input], { execArgv });
  const watchdog = setTimeout(() => child.kill("SIGKILL"), HUNG_AFTER_MS);
  let done = 0, slowest = 0;
  child.on("message", (ms: number) => (done++, slowest = ms, watchdog.refresh()));
  const [status, signal] = await once(child, "close");
  clearTimeout(watchdog);
  if (status === 0 && done === +runs) {
    console.log(`ok ${name}: ${runs} inputs, the slowest in ${Math.ceil(slowest)} ms`);
    rmSync(folder, { recursive: true });
    return true;
  }
  console.log(
    `FAILED ${name}: it ${signal === "SIGKILL" ? "hung" : "failed"} on input ${done + 1}, which is in ${input}`,
  );
  return false;
}

const names = positionals.length ? positionals : Object.keys(PARSERS);
let passed = 0;
for (const name of names) passed += Number(await survives(name));
console.log(`${passed} passed, ${names.length - passed} failed`);
process.exitCode = passed === names.length ? 0 : 1;
