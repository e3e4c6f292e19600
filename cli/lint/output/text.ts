import { table } from "../../render/figures.ts";
import { count, shorten } from "../../render/quantities.ts";
import { paint } from "../../render/terminal.ts";
import type { Finding } from "../linter.ts";
import { RULES } from "../rules/mod.ts";
import type { Settings } from "../settings.ts";
import type { Outcome } from "./outcome.ts";

export const counted = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

function findingLines({ file, line, column, rule, severity, message, why, fix, suggestion }: Finding): string[] {
  return [
    `${paint(`${file}:${line}:${column}`, "bold")} ${paint(severity, severity === "error" ? "red" : "yellow")} ${
      paint(rule, "dim")
    }`,
    `  ${paint(shorten(message, 300))}`,
    `  ${paint("why:", "dim")} ${paint(why)}`,
    `  ${paint("fix:", "dim")} ${paint(fix)}`,
    ...suggestion ? [`       ${paint(shorten(suggestion, 300), "cyan")}`] : [],
    "",
  ];
}

export function asText({ findings, files, loggers, passed, fixed, silenced, baselined, unparsed }: Outcome): string {
  const used = loggers.map(({ name, language, files }) => `${name} (${language}, ${counted(files, "file")})`);
  const notes = Object.entries({
    fixed,
    "that --fix can mend": findings.filter(({ repair }) => repair).length,
    silenced,
    "in the baseline": baselined,
    "not fully checked": unparsed.length,
  }).filter(([, number]) => number).map(([note, number]) => `${count(number)} ${note}`);
  return [
    ...findings.flatMap(findingLines),
    `Loggers: ${used.join(", ") || "none found"}`,
    `${passed ? paint("Passed", "green") : paint("Failed", "red")}: ${counted(findings.length, "finding")} in ${
      counted(files.length, "file")
    }${notes.length ? ` (${notes.join(", ")})` : ""}.`,
  ].join("\n");
}

export function ruleTable({ rules }: Settings): string[] {
  return table(["rule", "is", "finds"], RULES.map(({ name, summary }) => [[name, "bold"], rules[name], summary]));
}
