/**
 * The Go port against slog and zerolog, by `go test -bench`. `ports/go/bench` holds the workload.
 *
 * @module
 */
import { join } from "node:path";
import { succeed } from "../../scripts/suite.ts";
import { findGo, GO_PROGRAMS, runGo } from "../../scripts/toolchains/go.ts";
import { interleave, printTable, ratio, type Section, withSpread } from "../section.ts";

const CONTENDERS = {
  "wide": "wide, `SetAttrs`",
  "wide-unredacted": "wide, `SetAttrs`, redaction off",
  "wide-paths": "wide, `Set` with paths",
  "wide-maps": "wide, `Set` with maps",
  "slog": "slog's JSON handler",
  "zerolog": "zerolog",
};
type Name = keyof typeof CONTENDERS;
const NAMES = Object.keys(CONTENDERS) as Name[];

const OUTPUTS = { File: "to a file, one write an event", Discard: "to `io.Discard`" };
const RESULT = /(?<ns>[\d.]+) ns\/op\s+(?<bytes>\d+) B\/op\s+(?<allocations>\d+) allocs\/op/;

const section: Section = async ({ isSmoke }) => {
  const [rounds, events] = isSmoke ? [1, 100] : [25, 20_000];
  // The tests compile everything for the race detector, so a smoke run borrows that rather than compile it again.
  const flags = isSmoke && (await findGo()).hasRace ? ["-race"] : [];
  const program = join(GO_PROGRAMS, "bench");
  const env = { GORACE: "atexit_sleep_ms=0" };
  await runGo("test", "-c", ...flags, "-o", program, "./bench");
  // Its test shows that all contenders write the same fields.
  await succeed([program], { env });
  console.log(`${(await runGo("version")).trim()}${flags.length ? ", with the race detector" : ""}\n`);

  for (const [benchmark, title] of Object.entries(OUTPUTS)) {
    const memory = new Map<Name, string[]>();
    const times = await interleave(NAMES, rounds, async (name) => {
      const choice = ["-test.run=^$", `-test.bench=^Benchmark${benchmark}$/^${name}$`, `-test.benchtime=${events}x`];
      const output = await succeed([program, ...choice], { env });
      const result = RESULT.exec(output)?.groups;
      if (!result) throw new Error(`The benchmark of ${name} printed no result: ${output}`);
      memory.set(name, [result.allocations, result.bytes]);
      return Number(result.ns);
    });
    printTable(
      [`Go, ${title}`, "ns an event", "time ÷ slog", "time ÷ zerolog", "allocations", "bytes allocated"],
      NAMES.map((name) => [
        CONTENDERS[name],
        withSpread(times[name]),
        ratio(times[name], times.slog).toFixed(2),
        ratio(times[name], times.zerolog).toFixed(2),
        ...memory.get(name)!,
      ]),
    );
  }
};

export default section;
