import { verifyOutput } from "../events/verify.ts";
import { WORKLOADS } from "../events/workloads.ts";
import { interleave, measure, MEASURED, median, printTable, type Section, withSpread } from "../section.ts";

const SAMPLED_OUT = "wide, sampled out";

/** The time of one event, really encoded and written, beside the floor and the peers. */
export default (async ({ isSmoke }) => {
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const contenders = ["floor", "wide", ...workload.error ? [] : [SAMPLED_OUT], "pino", "LogTape", "evlog"];
    const rows = contenders.map((contender) => [contender]);
    for (const runtime of MEASURED) {
      const samples = await interleave(contenders, isSmoke ? 1 : 9, async (contender) => {
        const timed = isSmoke ? 200 : (workload.error ? 40_000 : 200_000) / (contender === "evlog" ? 5 : 1);
        const warmUp = timed / 4;
        const time = await measure<number>(runtime, "events/program.ts", [contender, name, warmUp, timed]);
        verifyOutput(contender, workload, contender === SAMPLED_OUT ? 0 : warmUp + timed);
        return time;
      });
      for (const row of rows) {
        row.push(withSpread(samples[row[0]]), (median(samples[row[0]]) / median(samples.floor)).toFixed(2));
      }
    }
    printTable([name, ...MEASURED.flatMap((runtime) => [`${runtime}: ns an event`, "× floor"])], rows);
  }
}) satisfies Section;
