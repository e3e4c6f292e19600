/**
 * The commands that ask one question and print its answer.
 *
 * @module
 */
import { existsSync } from "node:fs";
import process from "node:process";
import { sideOf } from "../catalog/compare.ts";
import { type AnyQuestion, type Name, QUESTIONS } from "../catalog/mod.ts";
import { FAILURE_WORDS } from "../catalog/why.ts";
import { expand, isStore, serviceOf } from "../input/sources.ts";
import { compare } from "../questions/compare.ts";
import { csvLine } from "../render/csv.ts";
import { print, toJson } from "../render/terminal.ts";
import { type InputFlags, Inputs } from "./inputs.ts";

/** The flags that every command takes, and the values of the question's own parameters. */
export type Flags = InputFlags & { csv?: boolean };

/** Prints an answer in the form that the flags ask for, and sets the exit status. */
export function present(question: object, answer: object, flags: Flags, skipped: number): void {
  const { lines, table, fails } = question as AnyQuestion, given = flags as Parameters<AnyQuestion["lines"]>[1];
  if (fails?.(answer, given)) process.exitCode = 1;
  if (flags.json) print(toJson({ skipped, ...answer }, 2));
  else print((flags.csv ? table(answer).map(csvLine) : lines(answer, given)).join("\n"));
}

export async function askCommand(name: Name, files: string[], flags: Flags & object): Promise<void> {
  const inputs = new Inputs(files, flags);
  const answer = await inputs.answer(name, { ...flags });
  present(QUESTIONS[name], answer, flags, inputs.omissions.skipped);
}

const isFilter = (word = ""): boolean => /[=<>~]|(^|[\s(-])(has|is|request|failure):/.test(word) && !existsSync(word);

export function whyCommand(words: string[], flags: Flags): Promise<void> {
  const [first = ""] = words;
  const isSubject = first === "slow" || FAILURE_WORDS.test(first) || isFilter(first);
  const given = { ...flags, subject: isSubject ? first : undefined };
  return askCommand("why", words.slice(isSubject ? 1 : 0), given);
}

/** Takes two filters and then any files, or just two files, or with a baseline any files. */
export async function compareCommand(words: string[], flags: Flags & { baseline?: number }): Promise<void> {
  const [before, after, ...files] = words;
  if (isFilter(before) && isFilter(after)) {
    return askCommand("compare", files, { ...flags, ...{ before, after } });
  }
  if (flags.baseline || words.length !== 2 || words.some(isFilter)) {
    return askCommand("compare", words.filter((word) => !isFilter(word)), {
      ...flags,
      ...{ before: words.find(isFilter) },
    });
  }
  // Two files are two runs of one service, whatever they are called. In a folder the names tell services apart.
  const sources = words.map((word) => isStore(word) ? [] : expand([word]));
  const service = sources.every(({ length }) => length === 1) ? serviceOf(sources[1][0]) : undefined;
  const [earlier, later] = words.map((word) => new Inputs([word], flags, service));
  const answer = await earlier.ask((one) => later.ask((other) => compare(sideOf(before, one), sideOf(after, other))));
  present(QUESTIONS.compare, answer, flags, earlier.omissions.skipped + later.omissions.skipped);
}
