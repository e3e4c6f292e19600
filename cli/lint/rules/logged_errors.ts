/**
 * The rules for a log line inside an error branch.
 *
 * @module
 */
import type { LogCall } from "../code/log_calls.ts";
import type { Branch, SourceFile } from "../code/source_file.ts";
import { restated } from "../code/suggestions.ts";
import { escapeRegExp, lineOf, startOf } from "../code/syntax.ts";
import { addingError } from "./adding_error.ts";
import { guardsWork, isExplained, isForeseen, isProbe, isRoutine, readsError, throws } from "./error_handling.ts";
import type { Rule } from "./rule.ts";

const FAILURE = /\b(fail|error|exception|unable|cannot|can't|could ?n[o']t|unexpected)/i;
const HARMLESS = /ignor|retry|retrying|fall(ing)? ?back|skip|continu|\bwill\b|\busing\b|\btrying\b|instead|assum/i;

const STATES_CAUSE =
  /not ?found|n[o']t (find|accessible|readable|writ\w*able|installed|available)|(does ?n[o']t|not) exist|missing|invalid|not (a )?valid|malformed|unsupported/i;

/** A narrow type is the cause itself. These stand for many. */
const isBroad = ({ caught }: Branch): boolean =>
  !caught || /\b((Base|Runtime|IO|SQL|PDO)?Exception|Throwable|(IO|Runtime)?Error)\b/.test(caught);

const isLow = ({ level }: LogCall): boolean => level === "debug" || level === "info";
/** `log.Printf` has no level because its logger has none. */
const isSerious = (log: LogCall): boolean => log.level ? !isLow(log) : /^print/i.test(log.method);

/** The lines that a branch always writes. */
function ownLines(file: SourceFile, { logs, body }: Branch): LogCall[] {
  return logs.filter(({ sort, node }) =>
    sort === "line" && !file.between(node, body).some((each) => file.is(each, "condition", "function", "loop"))
  );
}

export const loggedAndRethrown: Rule = {
  name: "logged-and-rethrown",
  summary: "an error that is logged and then passed on with nothing added",
  why: "Whoever handles it logs it again, so one failure is counted and alerted on twice.",
  *check(file) {
    for (const branch of file.branches) {
      const log = ownLines(file, branch).find((log) =>
        isSerious(log) && log.level !== "fatal" && readsError(file, branch, log.node)
      );
      if (!log) continue;
      const rethrow = RegExp(
        file.language.rethrow.source.replaceAll("ERROR", () => escapeRegExp(branch.error ?? "\0")),
      );
      const last = file.statements(branch.body).at(-1)!;
      if (!rethrow.test(last.text())) continue;
      yield {
        node: log.node,
        message: `The error is logged here, and passed on unchanged on line ${lineOf(last)}.`,
        fix: "Remove this line. To keep its context, wrap the error in one that says it, with this one as its cause.",
      };
    }
  },
};

export const logWithoutError: Rule = {
  name: "log-without-error",
  summary: "a log line in an error branch that leaves the error out",
  why: "The log says that something failed, but not what the cause was or where.",
  *check(file) {
    for (const branch of file.branches) {
      const log = ownLines(file, branch).find(isSerious);
      if (!log || readsError(file, branch, branch.body) || isExplained(file, branch)) continue;
      // A probe or a parser fails in one way, which the message has told.
      if (isRoutine(branch) || isProbe(file, branch) || STATES_CAUSE.test(log.node.text())) continue;
      if (!isBroad(branch) || HARMLESS.test(log.node.text()) || throws(file, branch) || branch.outlives) continue;
      yield {
        node: log.node,
        message: "This line reports a failure, and leaves the error out.",
        fix: "Pass the error to the logger.",
        suggestion: restated(file, log, log.level ?? "error"),
        insertions: addingError(file, branch, log),
      };
    }
  },
};

export const lowErrorLevel: Rule = {
  name: "low-error-level",
  summary: "a failure that is logged only at info or below",
  why: "Alerts and searches for errors go by level, and production often drops the low ones.",
  *check(file) {
    for (const branch of file.branches) {
      const [log] = ownLines(file, branch);
      if (!log || !branch.logs.every(isLow) || isForeseen(file, branch) || isExplained(file, branch)) continue;
      // Outside a request, a debug line is how optional work says that it was left out.
      if (log.level === "debug" && !file.handlerOf(branch.node)) continue;
      if (!guardsWork(file, branch) && (log.level === "debug" || !log.message)) continue;
      const message = log.message?.text();
      if (message && (!FAILURE.test(message) || HARMLESS.test(message))) continue;
      const passesOn = file.statements(branch.body).some((statement) =>
        !branch.logs.some(({ node }) => startOf(node) === startOf(statement)) && readsError(file, branch, statement)
      );
      if (passesOn || throws(file, branch) || branch.outlives) continue;
      yield {
        node: log.node,
        message: `A failure that goes no further is logged at ${log.level}.`,
        fix: "Log it as an error, or as a warning if the work goes on unharmed.",
        suggestion: restated(file, log, "error"),
      };
    }
  },
};
