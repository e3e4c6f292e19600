// `npm run soak -- [deno|bun…] [--requests N] [--plant]`. docs/soak.md tells the method.
import process from "node:process";
import { parseArgs } from "node:util";
import { earlyAndLate } from "./judge.ts";
import { COMMANDS, soak } from "./soak.ts";

const [LEAST_REQUESTS, MOST_REQUESTS] = [2000, 10_000_000];

function refuse(problem: string): never {
  console.error(`${problem}\nUsage: npm run soak -- [deno|bun…] [--requests N] [--plant]`);
  process.exit(2);
}

function readArguments(): { runtimes: string[]; requests: number; isPlanted: boolean } {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { requests: { type: "string" }, plant: { type: "boolean", default: false } },
  });
  // The planted leak would take 8 GB in a full run.
  const [usual, most] = values.plant ? [LEAST_REQUESTS, 50_000] : [1_000_000, MOST_REQUESTS];
  const requests = Number(values.requests ?? usual);
  if (!Number.isInteger(requests) || requests < LEAST_REQUESTS || requests > most) {
    throw new Error(`--requests must be a whole number from ${LEAST_REQUESTS} to ${most}`);
  }
  const unknown = positionals.find((name) => !Object.hasOwn(COMMANDS, name));
  if (unknown !== undefined) throw new Error(`There is no runtime "${unknown}"`);
  return { runtimes: positionals.length ? positionals : Object.keys(COMMANDS), requests, isPlanted: values.plant };
}

const { runtimes, requests, isPlanted } = await Promise.resolve().then(readArguments)
  .catch(({ message }) => refuse(message));
const inMegabytes = (figures: number[], joint: string): string =>
  `${figures.map((bytes) => (bytes / 2 ** 20).toFixed(1)).join(joint)} MiB`;

// Exiting ends the server, which is in a process group of its own.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

for (const runtime of runtimes) {
  const start = performance.now();
  const { served, events, failedPosts, readings, faults } = await soak(runtime, requests, isPlanted);
  const seconds = Math.round((performance.now() - start) / 1000);
  const { retried, dropped } = readings.at(-1)!;
  console.log(`${runtime}: ${requests} sent, ${served} served, ${events} events, in ${seconds} s`);
  console.log(`  drain: ${failedPosts} posts failed, ${retried} events sent again, ${dropped} dropped`);
  for (const [name, figure] of [["heap", "heapBytes"], ["resident", "residentBytes"]] as const) {
    const all = inMegabytes(readings.map((reading) => reading[figure]), " ");
    console.log(`  ${name}: ${inMegabytes(earlyAndLate(readings, figure), " → ")} (${all})`);
  }
  for (const [check, { count, examples }] of Object.entries(faults)) {
    console.log([`  FAIL ${check}: ${count}`, ...examples].join("\n    "));
    process.exitCode = 1;
  }
}
