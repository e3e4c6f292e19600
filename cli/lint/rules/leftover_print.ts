import type { LogCall } from "../code/log_calls.ts";
import type { SourceFile } from "../code/source_file.ts";
import { restated } from "../code/suggestions.ts";
import type { Rule } from "./rule.ts";

/** Whether somebody has to turn it on, and so it was left on purpose. */
function isBehindSwitch(file: SourceFile, { node }: LogCall): boolean {
  return node.ancestors().some((each) =>
    file.is(each, "condition") && /debug|verbose/i.test(each.field("condition")?.text() ?? "")
  );
}

export const leftoverPrint: Rule = {
  name: "leftover-print",
  summary: "a print in code that answers requests",
  why: "It has no level, time or request id, is not redacted, and breaks a stream of JSON lines.",
  *check(file) {
    for (const log of file.logs) {
      if (log.sort !== "print" || !file.handlerOf(log.node)) continue;
      // These are told where to write, or to give their text back.
      if (log.args.some(({ key }) => key === "file") || (log.method === "printStackTrace" && log.args.length)) continue;
      if (log.method === "print_r" && log.args.length > 1) continue;
      if (isBehindSwitch(file, log)) continue;
      yield {
        node: log.node,
        message: `\`${file.nameOf(log).replace(/^\./, "")}\` prints from a request handler.`,
        fix: "Remove it, or write it through a logger.",
        suggestion: file.loggers.main && restated(file, log, file.branchOf(log) ? "error" : "info"),
      };
    }
  },
};
