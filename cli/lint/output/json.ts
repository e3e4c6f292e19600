import type { Outcome } from "./outcome.ts";

/** What `--json` prints. */
export function asJson(outcome: Outcome): object {
  const { passed, files, lines, loggers, unparsed, silenced, baselined, fixed } = outcome;
  const findings = outcome.findings.map((
    { rule, severity, file, line, column, message, why, fix, suggestion, repair },
  ) => (
    { rule, severity, file, line, column, message, why, fix, suggestion, fixable: !!repair }
  ));
  return { passed, files: files.length, lines, loggers, findings, unparsed, silenced, baselined, fixed };
}
