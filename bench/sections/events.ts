import { verifyOutput } from "../events/verify.ts";
import { WORKLOADS } from "../events/workloads.ts";
import { interleave, MEASURED, printTable, Program, ratio, type Section, withSpread } from "../section.ts";

const SAMPLED_OUT = "wide, sampled out";

/** The time of one event, really encoded and written, beside the floor and the peers. */
export default (async ({ isSmoke }) => {
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const contenders = ["floor", "wide", ...workload.error ? [] : [SAMPLED_OUT], "pino", "LogTape", "evlog"];
    const rows = contenders.map((contender) => [contender]);
    for (const runtime of MEASURED) {
      const programs = new Map(contenders.map((each) => [each, new Program(runtime, "events/program.ts", each, name)]));
      const [warmUps, rounds] = isSmoke ? [0, 1] : [10, 61];
      const turn = isSmoke ? 128 : workload.error ? 1024 : 4096;
      const sample = (contender: string): Promise<number> => programs.get(contender)!.answer(turn);
      await interleave(contenders, warmUps, sample);
      const samples = await interleave(contenders, rounds, sample);
      for (const [contender, program] of programs) {
        const count = contender === SAMPLED_OUT ? 0 : (warmUps + rounds) * turn;
        await program.stop((output) => verifyOutput(output, contender, workload, count));
      }
      for (const row of rows) row.push(withSpread(samples[row[0]]), ratio(samples[row[0]], samples.floor).toFixed(2));
    }
    printTable([name, ...MEASURED.flatMap((runtime) => [`${runtime}: ns an event`, "× floor"])], rows);
  }
}) satisfies Section;
