import type { Branch, SourceFile } from "../code/source_file.ts";
import { attemptedCalls, missingStatement } from "../code/suggestions.ts";
import { isExplained, isForeseen, readsError, throws } from "./error_handling.ts";
import type { Rule } from "./rule.ts";

const NOTHING = String.raw`(null|nil|None|undefined|void 0|[fF]alse|0|""|''|\[\]|\(?[\w.]*\{\}\)?)`;
const GIVES_UP = RegExp(String.raw`^(pass|\.\.\.|continue|(return\b)?\s*(${NOTHING}(, )?)*);?$`);
const SERVER_ERROR = /\b500\b|Internal_?Server_?Error/i;

/** Whether the branch goes on as if nothing had happened, or answers 500 and keeps no trace of why. */
function dropsError(file: SourceFile, { body }: Branch): boolean {
  return file.statements(body).every((statement) => GIVES_UP.test(statement.text())) || SERVER_ERROR.test(body.text());
}

export const swallowedError: Rule = {
  name: "swallowed-error",
  summary: "an error branch that neither logs, returns nor rethrows the error",
  why: "When this fails, nothing shows that it did, or why.",
  *check(file) {
    for (const branch of file.branches) {
      if (branch.logs.length || !dropsError(file, branch) || readsError(file, branch, branch.body)) continue;
      if (throws(file, branch) || isForeseen(file, branch) || isExplained(file, branch) || branch.outlives) continue;
      if (!attemptedCalls(file, branch).length && !branch.attempt) continue;
      yield {
        node: branch.node,
        message: "The error is dropped: it is not logged, returned or rethrown.",
        fix: `${
          branch.error ? "Log it" : "Name it and log it"
        }, pass it on, or say in a comment why it does not matter.`,
        suggestion: missingStatement(file, branch),
      };
    }
  },
};
