// Runs the format, lint and type checks of the named suites, or of all.
import process from "node:process";
import { loadSuites } from "./suite.ts";

for (const [name, suite] of await loadSuites(process.argv.slice(2))) {
  if (!suite.check) continue;
  try {
    await suite.check();
    console.log(`ok   checks of ${name}`);
  } catch (error) {
    console.log(`FAIL checks of ${name}: ${(error as Error).message}`);
    process.exitCode = 1;
  }
}
