import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import process from "node:process";

import { decodeAll } from "../input/text.ts";
import { showProgress } from "../render/terminal.ts";
import { isWhole, parse, type Tree } from "./code/parse.ts";
import { SourceFile } from "./code/source_file.ts";
import { lineOf } from "./code/syntax.ts";
import { languageOf } from "./languages/mod.ts";
import { pathFrom } from "./project/folders.ts";
import { LoggerCensus } from "./project/loggers.ts";
import { findSources, isGenerated } from "./project/sources.ts";
import { RULES } from "./rules/mod.ts";
import type { Candidate, Insertion, Problem, Rule } from "./rules/rule.ts";
import type { Settings } from "./settings.ts";
import { Silencing } from "./silencing.ts";

const MOST_BYTES = 8 * 2 ** 20;
/** How many files are parsed on other threads while the rules read one. */
const LOOK_AHEAD = 4;

export interface Finding {
  rule: string;
  severity: "error" | "warn";
  /** From the working folder. */
  file: string;
  line: number;
  column: number;
  message: string;
  why: string;
  fix: string;
  suggestion?: string;
  /** Stays the same when lines are added around it or indented. */
  fingerprint: string;
  /** What `--fix` does, and the text that it holds for. */
  repair?: { insertions: Insertion[]; source: string };
}

/** Something that was not checked, or a comment that silences nothing. */
export interface Notice {
  file: string;
  line?: number;
  reason: string;
}

export interface Report {
  /** The files that were read, from the working folder. */
  files: string[];
  lines: number;
  skipped: number;
  /** How many files log with each. */
  loggers: { language: string; name: string; files: number }[];
  findings: Finding[];
  silenced: number;
  unparsed: Notice[];
  mistakes: Notice[];
}

type Pending = Finding & Omit<Candidate, "subject"> & { subject?: string; isSilenced: boolean };

const shown = (path: string): string => pathFrom(process.cwd(), path);

class Linter {
  readonly #settings: Settings;
  readonly #rules: Rule[];
  readonly #census = new LoggerCensus();
  readonly #pending = new Map<Rule, Pending[]>();
  readonly #report: Report = {
    files: [],
    lines: 0,
    skipped: 0,
    loggers: [],
    findings: [],
    silenced: 0,
    unparsed: [],
    mistakes: [],
  };

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#rules = RULES.filter(({ name }) => settings.rules[name] !== "off");
    for (const rule of this.#rules) this.#pending.set(rule, []);
  }

  async run(args: string[]): Promise<Report> {
    const { paths, skipped, unreadable } = findSources(args, this.#settings);
    this.#report.skipped = skipped;
    this.#report.unparsed = unreadable.map(({ path, reason }) => ({ file: shown(path), reason }));
    // Files are read twice, so that memory does not grow with the project.
    const wanted = paths.filter((path) => this.#survey(path));
    const parsing: Promise<[string, string, Tree] | undefined>[] = [];
    for (let next = 0; next < wanted.length || parsing.length;) {
      while (next < wanted.length && parsing.length < LOOK_AHEAD) parsing.push(this.#parse(wanted[next++]));
      const parsed = await parsing.shift();
      if (parsed) this.#check(...parsed);
      showProgress(`${next} of ${wanted.length} files`);
    }
    return this.#finish();
  }

  #read(path: string): string | undefined {
    let reason;
    try {
      const text = statSync(path).size > MOST_BYTES ? undefined : decodeAll(readFileSync(path));
      if (text !== undefined && !text.slice(0, 1000).includes("\0")) return text.replace(/\r(?!\n)/g, "\n");
      reason = text ? "it is not text" : `it is over ${MOST_BYTES / 2 ** 20} MiB`;
    } catch (error) {
      reason = `it cannot be read: ${(error as Error).message}`;
    }
    this.#report.unparsed.push({ file: shown(path), reason });
  }

  /** Notes a file's loggers, and says whether to check it. */
  #survey(path: string): boolean {
    const text = this.#read(path);
    if (text === undefined) return false;
    const isWritten = !isGenerated(text);
    if (isWritten) this.#census.add(path, languageOf(path)!, text);
    else this.#report.skipped++;
    return isWritten;
  }

  async #parse(path: string): Promise<[string, string, Tree] | undefined> {
    const text = this.#read(path);
    return text === undefined ? undefined : [path, text, await parse(path, text, languageOf(path)!)];
  }

  #check(path: string, text: string, tree: Tree): void {
    const report = this.#report;
    const name = shown(path);
    report.files.push(name);
    report.lines += text.split("\n").length - Number(!text || text.endsWith("\n"));
    if (tree.faults.length) {
      const reason = "it does not parse here, so only the functions that do were checked";
      report.unparsed.push({ file: name, line: lineOf(tree.faults[0]), reason });
    }
    try {
      const file = new SourceFile(languageOf(path)!, text, tree, this.#census.of(path), this.#settings.loggers);
      this.#countLoggers(file);
      const silencing = new Silencing(file.comments, text);
      for (const { line, name: rule } of silencing.mistakes) {
        report.mistakes.push({
          file: name,
          line,
          reason: `there is no rule "${rule}" to ignore. Put a colon before a reason`,
        });
      }
      for (const rule of this.#rules) {
        for (const problem of rule.check(file)) {
          // Near a syntax error the tree is a guess.
          if (tree.faults.length && !isWhole(tree, file.enclosing(problem.node, "function") ?? problem.node)) continue;
          const isSilenced = silencing.silences(rule.name, lineOf(problem.node));
          if (tree.faults.length) delete problem.insertions;
          this.#pending.get(rule)!.push({ ...this.#place(rule, problem, file), file: name, isSilenced });
        }
      }
    } catch (error) {
      // One odd file, such as one nested beyond the stack, must not cost the findings of all others.
      report.unparsed.push({ file: name, reason: `it could not be checked: ${(error as Error).message}` });
    }
  }

  #place(rule: Rule, { node, insertions, ...words }: Problem, file: SourceFile): Omit<Pending, "file" | "isSilenced"> {
    const { line, column, index } = node.range().start;
    // A branch or a handler goes by its first line, so that work inside it does not make it new.
    const code = file.is(node, "call", "creation") ? node.text() : file.text.slice(index, index + 200).split("\n")[0];
    const identity = [file.functionName(file.enclosing(node, "function")), words.subject ?? code.replace(/\s/g, "")];
    return {
      rule: rule.name,
      severity: this.#settings.rules[rule.name] as Finding["severity"],
      line: line + 1,
      column: column + 1,
      why: rule.why,
      ...words,
      fingerprint: createHash("sha256").update(identity.join("\n")).digest("hex").slice(0, 16),
      repair: insertions && { insertions, source: file.text },
      // wide's events meet in one store, whichever service and language wrote them.
      group: file.loggers.main?.name === "wide" ? "wide" : file.loggers.project,
    };
  }

  #countLoggers(file: SourceFile): void {
    const { name: language, loggers: known } = file.language;
    const names = new Set(file.loggers.imported.map(({ name }) => name));
    for (const log of file.logs) {
      const isPlain = log.sort === "print" || !log.logger;
      const name = isPlain
        ? known.find(({ name }) => name === (log.logger || log.method))?.name
        : file.loggerOf(log)?.name ?? "unknown";
      if (name) names.add(name);
    }
    const { loggers } = this.#report;
    // A logger that the project only depends on is listed too, because the suggestions are written for it.
    for (const name of new Set([...names, ...file.loggers.main ? [file.loggers.main.name] : []])) {
      const listed = loggers.find((each) => each.language === language && each.name === name) ??
        loggers[loggers.push({ language, name, files: 0 }) - 1];
      if (names.has(name)) listed.files++;
    }
  }

  #finish(): Report {
    const all = [...this.#pending].flatMap(([rule, pending]) => rule.compare ? compared(rule, pending) : pending);
    const findings = all.filter(({ isSilenced }) => !isSilenced)
      .map(({ isSilenced: _isSilenced, group: _group, subject: _subject, ...finding }) => finding)
      .sort((a, b) => a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1);
    this.#report.loggers.sort((a, b) => b.files - a.files);
    return { ...this.#report, findings, silenced: all.length - findings.length };
  }
}

function compared(rule: Rule, candidates: Pending[]): Pending[] {
  const groups = new Map<string, (Pending & Candidate)[]>();
  for (const candidate of candidates as (Pending & Candidate)[]) {
    if (!groups.has(candidate.group)) groups.set(candidate.group, []);
    groups.get(candidate.group)!.push(candidate);
  }
  return [...groups.values()].flatMap((group) => rule.compare!(group));
}

/** Runs the rules that are on over these files, folders and globs. */
export function lint(args: string[], settings: Settings): Promise<Report> {
  return new Linter(settings).run(args);
}
