import type { SgNode } from "@ast-grep/napi";
import { isLaidOut, type LogCall } from "../code/log_calls.ts";
import type { SourceFile } from "../code/source_file.ts";
import { lineOf, startOf } from "../code/syntax.ts";
import type { Rule } from "./rule.ts";

const OVER_ITEMS = /^foreach\b|\b(of|in|range)\b| : |\b(length|Length|Count|size\(\)|len\(|count\()/;
/** Loops whose turns are attempts, or come with time, and lists that are written out. */
const NOT_ITEMS = /attempt|retr(y|ies)|\btries\b|tick|\bawait\b|(ch|chan|\.C)\s*$|\b(of|in) [[(]/i;

/** The loop that makes a call on each of its turns. */
function loopAround(file: SourceFile, { node }: LogCall): SgNode | undefined {
  const outer = node.ancestors().find((each) => file.is(each, "loop", "function", "condition"));
  if (!outer || file.is(outer, "condition")) return;
  if (file.is(outer, "function")) {
    return /^(for_?each|each|map)$/i.test(file.callTaking(outer)?.method ?? "") ? outer : undefined;
  }
  const head = file.text.slice(startOf(outer), startOf(outer.field("body") ?? outer));
  if (!/^for/.test(head) || !OVER_ITEMS.test(head) || NOT_ITEMS.test(head)) return;
  // After a way out of the turn, the line is for some items only.
  const before = file.text.slice(Math.max(startOf(outer), startOf(node) - 5000), startOf(node));
  return /\b(continue|break)\b/.test(before) ? undefined : outer;
}

export const logInLoop: Rule = {
  name: "log-in-loop",
  summary: "an info line for each item of a loop",
  why: "The log grows with the data, which costs time and money and buries the lines that matter.",
  isOffByDefault: true,
  *check(file) {
    const reported = new Set<number>();
    for (const log of file.logs) {
      if (log.sort !== "line" || log.level !== "info" || file.branchOf(log) || isLaidOut(log)) continue;
      // With no words of its own, the loop is there to print a list.
      const loop = /[a-z]{3}.* /i.test(log.message?.text() ?? "") && loopAround(file, log);
      if (!loop || reported.has(loop.id())) continue;
      reported.add(loop.id());
      yield {
        node: log.node,
        message: `This logs once for each item of the loop on line ${lineOf(loop)}.`,
        fix: "Count or collect in the loop and log once after it, or lower this line to debug.",
      };
    }
  },
};
