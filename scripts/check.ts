// Runs the format, lint and type checks of the named suites, or of all.
import process from "node:process";
import { inLanes } from "./lanes.ts";
import { loadSuites } from "./suite.ts";

const names = process.argv.slice(2);
if (!names.length && !await inLanes("scripts/check.ts", console.log)) process.exitCode = 1;

for (const [name, suite] of await loadSuites(names)) {
  if (!suite.check) continue;
  try {
    await suite.check();
    console.log(`ok   checks of ${name}`);
  } catch (error) {
    console.log(`FAIL checks of ${name}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
