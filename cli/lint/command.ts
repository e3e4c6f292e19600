import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import process from "node:process";
import { print, tell, toJson } from "../render/terminal.ts";
import { UserError } from "../user_error.ts";
import { Baseline } from "./baseline.ts";
import { LANGUAGES } from "./languages/mod.ts";
import { lint, type Notice } from "./linter.ts";
import { asJson } from "./output/json.ts";
import { asSarif } from "./output/sarif.ts";
import { asText, counted, ruleTable } from "./output/text.ts";
import { repair } from "./repair.ts";
import { RULES } from "./rules/mod.ts";
import { readSettings, type Settings } from "./settings.ts";

interface Flags {
  rule?: string[];
  listRules?: boolean;
  fix?: boolean;
  baseline?: string | false;
  updateBaseline?: boolean;
  json?: boolean;
  sarif?: boolean;
}

function openBaseline({ baseline, updateBaseline }: Flags, settings: Settings): Baseline | undefined {
  if (baseline === false) {
    if (updateBaseline) throw new UserError("--update-baseline cannot be used with --no-baseline");
    return;
  }
  const named = baseline ? resolve(baseline) : settings.baseline;
  if (named && !updateBaseline && !existsSync(named)) {
    throw new UserError(`there is no baseline ${named}. Make it with --update-baseline`);
  }
  return new Baseline(named ?? join(settings.folder, "wide-baseline.json"), settings);
}

function listRules(settings: Settings, { json }: Flags): void {
  const rules = RULES.map(({ name, summary, why }) => ({ rule: name, severity: settings.rules[name], summary, why }));
  print(...json ? [toJson({ rules }, 2)] : ruleTable(settings));
}

const notify = ({ file, line, reason }: Notice): void => tell(`${file}${line ? `:${line}` : ""}: ${reason}`);

export async function lintCommand(paths: string[], flags: Flags): Promise<void> {
  const settings = readSettings(flags.rule);
  if (flags.listRules) return listRules(settings, flags);
  const baseline = openBaseline(flags, settings);
  let report = await lint(paths, settings);
  if (!report.files.length && !report.unparsed.length) {
    // A mistyped folder must not pass a build. A commit that touches only tests may.
    const languages = LANGUAGES.map(({ name }) => name).join(", ");
    if (!report.skipped) throw new UserError(`there is no source file to check. wide lint reads ${languages}`);
    tell("no file was checked: all are ignored, generated, vendored, tests or in another language");
  }

  const { fixed, refused } = await repair(flags.fix ? (baseline?.subtractFrom(report) ?? report).findings : []);
  if (fixed) report = await lint(paths, settings);
  [...report.unparsed, ...report.mistakes, ...refused].forEach(notify);

  if (flags.updateBaseline) {
    baseline!.update(report);
    tell(`accepted ${counted(report.findings.length, "finding")} in ${baseline!.path}`);
  }
  const { findings, stale } = baseline?.subtractFrom(report) ?? { findings: report.findings, stale: 0 };
  if (stale) tell(`the baseline has ${counted(stale, "finding")} that the code no longer has. Run --update-baseline`);

  const passed = findings.every(({ severity }) => severity === "warn");
  const outcome = { ...report, findings, passed, fixed, baselined: report.findings.length - findings.length };
  process.exitCode = passed ? 0 : 1;
  print(flags.sarif ? toJson(asSarif(outcome), 2) : flags.json ? toJson(asJson(outcome), 2) : asText(outcome));
}
