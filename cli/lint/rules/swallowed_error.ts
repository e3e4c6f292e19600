import type { Branch, SourceFile } from "../code/source_file.ts";
import { missingStatement } from "../code/suggestions.ts";
import { guardsWork, isExplained, isForeseen, readsError, throws } from "./error_handling.ts";
import type { Problem, Rule } from "./rule.ts";

const NOTHING = String.raw`(null|nil|None|undefined|void 0|0|""|''|\[\]|\(?[\w.]*\{\}\)?)`;
const GIVES_UP = RegExp(String.raw`^(pass|\.\.\.|continue|(return\b ?)?(${NOTHING}(, )?)*);?$`);
const SERVER_ERROR = /\b500\b|Internal_?Server_?Error/i;
/** What tells somebody of the failure, though it is not known for a logger. */
const REPORTS = /log|report|capture|warn|debug|trace|panic/i;

/** Whether the branch answers 500, or goes on as if nothing had happened, where that is known to matter. */
function losesWork(file: SourceFile, branch: Branch): boolean {
  if (SERVER_ERROR.test(branch.body.text())) return true;
  return file.statements(branch.body).every((statement) => GIVES_UP.test(statement.text())) &&
    guardsWork(file, branch) && !isForeseen(file, branch);
}

function* dropped(file: SourceFile, isWanted: (branch: Branch) => boolean): Generator<Problem> {
  for (const branch of file.branches) {
    if (branch.logs.length || readsError(file, branch, branch.body) || !isWanted(branch)) continue;
    if (throws(file, branch) || REPORTS.test(branch.body.text()) || isExplained(file, branch) || branch.outlives) {
      continue;
    }
    yield {
      node: branch.node,
      message: "The error is dropped: it is not logged, returned or rethrown.",
      fix: `${branch.error ? "Log it" : "Name it and log it"}, pass it on, or say in a comment why it does not matter.`,
      suggestion: missingStatement(file, branch),
    };
  }
}

export const swallowedError: Rule = {
  name: "swallowed-error",
  summary: "failed work whose error is neither logged, returned nor rethrown",
  why: "When this fails, nothing shows that it did, or why.",
  check: (file) => dropped(file, (branch) => losesWork(file, branch)),
};

export const ignoredError: Rule = {
  name: "ignored-error",
  summary: "any other error that is dropped with no reason given",
  why: "A reader cannot tell an expected failure from a forgotten one, and the branch hides both.",
  isOffByDefault: true,
  check: (file) => dropped(file, (branch) => !losesWork(file, branch) && !isForeseen(file, branch)),
};
