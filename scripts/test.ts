// Runs the tests of the named suites, or of all, and ends with the sum of what their runners counted.
import process from "node:process";
import { wideCommand } from "./cli.ts";
import { inLanes } from "./lanes.ts";
import { loadSuites, sum, type Tally } from "./suite.ts";

async function testEach(names: string[]): Promise<Tally> {
  const tallies: Tally[] = [];
  for (const [name, suite] of await loadSuites(names)) {
    if (!suite.test) continue;
    const start = performance.now();
    const tally = await suite.test().catch((error: Error) => {
      console.log(`${name} could not run: ${error.message}`);
      return { passed: 0, failed: 1 };
    });
    const seconds = Math.round((performance.now() - start) / 1000);
    console.log(`${tally.failed ? "FAIL" : "ok  "} ${name} (${tally.passed} good, ${tally.failed} bad, ${seconds} s)`);
    tallies.push(tally);
  }
  return sum(...tallies);
}

async function testAll(): Promise<Tally> {
  // Now, so that neither lane builds it under the other.
  wideCommand();
  const tallies: Tally[] = [];
  const hasSucceeded = await inLanes("scripts/test.ts", (line) => {
    const [, passed, failed] = /^(?:ok {2}|FAIL) \w+ \((\d+) good, (\d+) bad, \d+ s\)$/.exec(line) ?? [];
    if (passed) tallies.push({ passed: Number(passed), failed: Number(failed) });
    if (!/^\d+ passed, \d+ failed$/.test(line)) console.log(line);
  });
  const all = sum(...tallies);
  // A lane that dies has counted no failure.
  return { ...all, failed: all.failed || Number(!hasSucceeded) };
}

const names = process.argv.slice(2);
const { passed, failed } = await (names.length ? testEach(names) : testAll());
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
