import type { Case } from "./case_files.ts";
import { lineDifferences } from "./compare.ts";
import { drive } from "./drive.ts";
import { citation } from "./home.ts";
import type { Driver } from "./port.ts";
import { printable } from "./show.ts";
import type { Verdict } from "./verdict.ts";

/** Runs golden cases through a driver and judges its output. */
export async function runCases(driver: Driver, all: readonly Case[], timeoutMs: number): Promise<Verdict[]> {
  const lacking = ({ name }: Case): string | undefined => driver.lacks?.find((topic) => name.startsWith(`${topic}/`));
  const cases = all.filter((each) => !lacking(each));
  const outputs = await drive(driver, cases.map(({ scenario }) => scenario), timeoutMs);
  const verdicts = cases.map(({ name, about, files, sections, expected }, index) => {
    const { lines, problems, complete } = outputs[index];
    return {
      name,
      problems: complete ? problems.concat(lineDifferences(expected, lines)) : problems,
      notes: [
        ...about ? [`about: ${printable(about)}`] : [],
        `input: ${printable(files[0])}`,
        `expected: ${printable(files[1])}`,
        ...sections.map(citation),
      ],
    };
  });
  return [...verdicts, ...all.filter(lacking).map((each) => ({ name: each.name, lacks: lacking(each), problems: [] }))];
}
