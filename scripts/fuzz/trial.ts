// Feeds one parser, in a process of its own: <parser> <runs> <seed> <file>. The input at hand is always in the file.
import { writeFileSync } from "node:fs";
import process from "node:process";
import fc from "fast-check";
import { mutationsOf } from "./mutations.ts";
import { PARSERS } from "./parsers.ts";

const [name, runs, seed, file] = process.argv.slice(2);
const { samples, check } = PARSERS[name];
// Warnings about bad input are what is expected here.
console.error = () => {};

let slowest = 0;
for (let run = 0; run < +runs; run++) {
  const [bytes] = fc.sample(mutationsOf(samples), { seed: +seed * 1_000_003 + run, numRuns: 1, unbiased: true });
  writeFileSync(file, bytes);
  const start = performance.now();
  await check(bytes);
  slowest = Math.max(slowest, performance.now() - start);
  await new Promise((sent) => process.send!(slowest, sent));
}
process.disconnect();
