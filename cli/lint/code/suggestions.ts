/**
 * Log statements in the project's own logger.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import { secretNameTest } from "../../../core/redact/secret_names.ts";
import type { Level, Statement } from "../languages/language.ts";
import type { LogCall } from "./log_calls.ts";
import type { Branch, SourceFile } from "./source_file.ts";
import { type Call, type Entry, lastName, startOf } from "./syntax.ts";
import { messagePieces, nameOfValue } from "./values.ts";

const MOST_VARIABLES = 3;
const NO_CONTEXT =
  /^(\w|ctx|context|req|request|res|response|this|self|db|conn|body|headers|data|payload|buf|buffer|cb|callback|undefined|null|nil|None)$/;
const PLACEHOLDER = /%(\(\w+\))?[-+#\d.]*[a-zA-Z]|\{[^{}]*\}/g;
const isSecret = secretNameTest([]);

function write(file: SourceFile, line: Omit<Statement, "receiver">, like?: LogCall): string {
  const fallback = file.language.loggers.at(-1)!;
  const isOwn = (log: LogCall): boolean =>
    log.sort !== "print" && !!log.logger && file.loggerOf(log) === file.loggers.main;
  const model = like?.logger && like.sort !== "print" ? like : file.logs.find(isOwn);
  const logger = (model ? file.loggerOf(model) : file.loggers.main) ?? fallback;
  // wide's usual receiver is right anywhere, and a variable from another function is not.
  const receiver = logger.name === "wide" && model !== like ? logger.receiver : model?.logger ?? logger.receiver;
  return logger.write({ ...line, receiver, message: JSON.stringify(line.message) });
}

function fieldsOf(file: SourceFile, entries: Entry[]): Statement["fields"] {
  const fields = new Map<string, string>();
  for (const { key, value } of entries) {
    const name = (key || nameOfValue(file, value) || "value").replace(/\W/g, "_");
    const code = value.text().replace(/\s+/g, " ");
    if (isSecret(name) || fields.get(name) === code) continue;
    fields.set(fields.has(name) ? `${name}${fields.size + 1}` : name, code);
  }
  return [...fields];
}

/** The calls that a branch guards. */
export function attemptedCalls(file: SourceFile, { attempt }: Branch): Call[] {
  if (!attempt) return [];
  const calls = [...file.descendants(attempt)].filter((node) => file.is(node, "call", "creation"));
  return calls.map((node) => file.call(node));
}

/** The statement that a branch lacks, with the variables that the failed code was given. */
export function missingStatement(file: SourceFile, branch: Branch): string {
  const calls = attemptedCalls(file, branch);
  const start = startOf(branch.attempt ?? branch.node);
  const scope = file.enclosing(branch.node, "function");
  // A variable that is named before the attempt is still in scope after it.
  const earlier = new Set(file.text.slice(Math.max(scope ? startOf(scope) : 0, start - 5000), start).match(/\$?\w+/g));
  const variables = calls.flatMap((call) => file.arguments(call)).filter(({ value }) =>
    file.is(value, "variable", "member") && earlier.has(/^\$?\w*/.exec(value.text())![0]) &&
    !NO_CONTEXT.test(lastName(value.text()))
  );
  return write(file, {
    level: "error",
    message: `${lastName(calls[0]?.method ?? "") || file.functionName(scope) || "The operation"} failed`,
    error: errorVariable(file, branch),
    fields: fieldsOf(file, variables.map(({ value }) => ({ value }))).slice(0, MOST_VARIABLES),
  });
}

function errorVariable(file: SourceFile, branch: Branch): string {
  return branch.error ?? file.language.errorName;
}

/** A log call written again, with its values as fields, and the error of the branch that it is in. */
export function restated(file: SourceFile, log: LogCall, level: Level = log.level ?? "info"): string {
  const branch = file.branchOf(log);
  const error = branch && errorVariable(file, branch);
  const pieces = log.message ? messagePieces(file, log.message) : [];
  const text = pieces.map((piece) => typeof piece === "string" ? piece : "%s").join("");
  const message = text.replace(/\\[nrt]/g, " ").replace(/\\(.)/g, "$1").replace(PLACEHOLDER, "\0")
    .replace(/(\w+=)?[(["'`]?\0[)\]"'`]?/g, " ").replace(/\s+([,.:])/g, "$1").replace(/\s+/g, " ")
    .replace(/^[\s:,.-]+|[\s:,=-]+$/g, "");
  const spliced = pieces.filter((piece): piece is SgNode => typeof piece !== "string").map((value) => ({ value }));
  const passed = log.args.filter(({ value }) => value.id() !== log.message?.id())
    .flatMap((entry) => file.entries(entry.value) ?? [entry])
    .filter(({ key, value }) => key !== "exc_info" && value.text() !== "ctx");
  const values = [...spliced, ...passed].filter(({ value }) => !error || !file.uses(value, error).length);
  const fallback = file.functionName(file.enclosing(log.node, "function")) || "What happened";
  return write(file, { level, message: message || fallback, error, fields: fieldsOf(file, values) }, log);
}
