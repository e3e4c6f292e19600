import { writeFileSync } from "node:fs";
import process from "node:process";
import check, { type Verdict, verdictOf } from "../catalog/check.ts";
import { Checker, type CheckSettings } from "../checks/checker.ts";
import { markdownReport } from "../checks/markdown_report.ts";
import { ALL_RULES, settingsWith } from "../checks/settings.ts";
import { predicateOf } from "../filter/predicate.ts";
import { FieldWatch } from "../filter/unknown_fields.ts";
import { print, tell } from "../render/terminal.ts";
import { type Flags, present } from "./ask.ts";
import { Inputs } from "./inputs.ts";
import { stream } from "./stream.ts";

type CheckFlags = Flags & Partial<CheckSettings> & { follow?: boolean; for?: number; report?: string };

/** Checks the events that come from now on. */
async function checkLive(inputs: Inputs, settings: CheckSettings, forMs = Infinity): Promise<Verdict> {
  const { places, omissions, filter } = inputs;
  const checker = new Checker(
    settings,
    ({ rule, service, route, detail }) => tell(`${rule}: [${service}] ${route}: ${detail}`),
  );
  const [passes, fields] = [predicateOf(filter), new FieldWatch(filter)];
  const deadline = performance.now() + forMs;
  let isAnnounced = false;
  await stream(inputs, {
    places,
    omissions,
    onEvent(event) {
      fields.see(event);
      if (passes(event)) checker.add(event);
    },
  }, {
    lastBytes: 0,
    lastEvents: 0,
    onCaughtUp() {
      if (!isAnnounced) tell("checking new events. Ctrl-C ends it with the report");
      isAnnounced = true;
      return performance.now() < deadline;
    },
  });
  fields.report().forEach(tell);
  inputs.reportOmissions();
  return verdictOf(checker, omissions);
}

export async function checkCommand(args: string[], flags: CheckFlags): Promise<void> {
  const inputs = new Inputs(args, flags);
  const settings = settingsWith(flags);
  const verdict = flags.follow || flags.for !== undefined
    ? await checkLive(inputs, settings, flags.for)
    : await inputs.answer("check", settings) as Verdict;

  const rules = ALL_RULES.filter((rule) => !settings.skip.includes(rule));
  const report = markdownReport(verdict.events, verdict.findings, rules);
  if (flags.report && flags.report !== "-") writeFileSync(flags.report, report);
  if (flags.report !== "-") return present(check, verdict, flags, inputs.omissions.skipped);
  print(report.trimEnd());
  process.exitCode = verdict.passed ? 0 : 1;
}
