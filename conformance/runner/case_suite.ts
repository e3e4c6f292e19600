import type { Case } from "./case_files.ts";
import { lineDifferences } from "./compare.ts";
import { drive } from "./drive.ts";
import type { Target } from "./port.ts";
import { printable } from "./show.ts";
import type { Verdict } from "./verdict.ts";

/** Runs golden cases through a driver and judges its output. */
export async function runCases(driver: Target, cases: readonly Case[], timeoutMs: number): Promise<Verdict[]> {
  const outputs = await drive(driver, cases.map(({ scenario }) => scenario), timeoutMs);
  return cases.map(({ name, about, expected }, index) => {
    const { lines, problems, complete } = outputs[index];
    return {
      name,
      problems: complete ? problems.concat(lineDifferences(expected, lines)) : problems,
      notes: about ? [`about: ${printable(about)}`] : [],
    };
  });
}
