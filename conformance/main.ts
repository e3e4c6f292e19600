/** The conformance runner's command line: `npm run conformance -- --help`, or `npx @x/wide-conformance --help`. */
import process from "node:process";
import { run } from "./run.ts";
import { parseOptions, USAGE } from "./runner/options.ts";
import { count, formatJson, formatSection, type Section } from "./runner/report.ts";
import { UsageError } from "./runner/usage_error.ts";

async function main(args: string[]): Promise<number> {
  const options = parseOptions(args);
  if (options.help) {
    console.log(USAGE);
    return 0;
  }
  const sections: Section[] = [];
  for await (const section of run(options)) {
    sections.push(section);
    if (!options.json) console.log(formatSection(section));
  }
  const { passed, failed } = count(sections);
  console.log(options.json ? formatJson(sections) : `${passed} passed, ${failed} failed`);
  return failed > 0 ? 1 : 0;
}

// Drivers and servers are in process groups of their own, out of a terminal's reach; exiting ends them.
for (const [signal, status] of [["SIGHUP", 129], ["SIGINT", 130], ["SIGTERM", 143]] as const) {
  process.on(signal, () => process.exit(status));
}

// As under `| head`, whose reader leaves early.
process.stdout.on("error", () => process.exit(1));

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
