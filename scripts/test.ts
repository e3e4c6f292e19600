// Runs the tests of the named suites, or of all, and ends with the sum of what their runners counted.
import process from "node:process";
import { loadSuites, sum, type Tally } from "./suite.ts";

const tallies: Tally[] = [];
for (const [name, suite] of await loadSuites(process.argv.slice(2))) {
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

const { passed, failed } = sum(...tallies);
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
