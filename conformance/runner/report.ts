import type { Verdict } from "./verdict.ts";
import { printable } from "./show.ts";

/** The verdicts of one suite on one target. */
export interface Section {
  suite: "prepare" | "cases" | "http" | "fuzz";
  target: string;
  verdicts: Verdict[];
  /** The command that runs a verdict's item again. */
  rerun(verdict: Verdict): string;
}

/** How many items passed, failed, were left out for want of a capability, and failed as they were known to. */
export interface Counts {
  passed: number;
  failed: number;
  unsupported: number;
  known: number;
}

const MOST_PROBLEMS = 12;
const MOST_FAILURES = 50;

const hasFailed = (verdict: Verdict): boolean => verdict.problems.length > 0;

/** Counts the verdicts of any number of sections. */
export function count(sections: readonly Section[]): Counts {
  const verdicts = sections.flatMap((section) => section.verdicts);
  const failed = verdicts.filter(hasFailed).length;
  const unsupported = verdicts.filter(({ lacks }) => lacks).length;
  const known = verdicts.filter(({ isKnownFailure }) => isKnownFailure).length;
  return { passed: verdicts.length - failed - unsupported - known, failed, unsupported, known };
}

/** One section for a person: its failures, what it left out, and its counts. */
export function formatSection(section: Section): string {
  const { suite, target, verdicts, rerun } = section;
  const failures = verdicts.filter(hasFailed);
  const lines = failures.slice(0, MOST_FAILURES).flatMap((verdict) => {
    const details = [...shorten(verdict.problems), ...verdict.notes ?? [], `rerun: ${rerun(verdict)}`];
    return [`FAIL ${target} ${printable(verdict.name)}`, ...details.map((line) => `  ${line}`), ""];
  });
  if (failures.length > MOST_FAILURES) lines.push(`${failures.length - MOST_FAILURES} more failures; --json lists all`);
  for (const lacked of new Set(verdicts.flatMap(({ lacks }) => lacks ?? []))) {
    const names = verdicts.filter(({ lacks }) => lacks === lacked).map(({ name }) => name);
    lines.push(
      `UNSUPPORTED ${target} ${names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ""}: lacks ${lacked}`,
    );
  }

  // Worded unlike the run's last line, so that a script which sums "N passed, N failed" counts nothing twice.
  const { passed, failed, unsupported, known } = count([section]);
  const aside = (known > 0 ? `, and ${known} known to fail` : "") +
    (unsupported > 0 ? `, and ${unsupported} unsupported` : "");
  lines.push(`${failed > 0 ? "not ok" : "ok"} ${target} ${suite}: ${passed} of ${passed + failed}${aside}`);
  return lines.join("\n");
}

/** The whole run for a program. */
export function formatJson(sections: readonly Section[]): string {
  return JSON.stringify({
    ...count(sections),
    suites: sections.map((section) => ({
      suite: section.suite,
      target: section.target,
      ...count([section]),
      lacking: section.verdicts.filter(({ lacks }) => lacks).map(({ name, lacks }) => ({ name, capability: lacks })),
    })),
    failures: sections.flatMap(({ suite, target, verdicts, rerun }) =>
      verdicts.filter(hasFailed).map((verdict) => ({
        suite,
        target,
        name: verdict.name,
        problems: shorten(verdict.problems),
        notes: verdict.notes ?? [],
        rerun: rerun(verdict),
      }))
    ),
  });
}

function shorten(problems: readonly string[]): readonly string[] {
  if (problems.length <= MOST_PROBLEMS) return problems;
  return [...problems.slice(0, MOST_PROBLEMS), `… and ${problems.length - MOST_PROBLEMS} more`];
}
