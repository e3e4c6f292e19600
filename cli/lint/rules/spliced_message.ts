import type { SgNode } from "@ast-grep/napi";
import { isLaidOut, type LogCall } from "../code/log_calls.ts";
import type { SourceFile } from "../code/source_file.ts";
import { restated } from "../code/suggestions.ts";
import { isConstant, messagePieces } from "../code/values.ts";
import type { Rule } from "./rule.ts";

/** For a logger that is not known, a call in the file has to show that it does. */
function takesFields(file: SourceFile, log: LogCall, shown: Set<string>): boolean {
  // Many packages have an `Infof` of their own, whatever the rest of the project uses.
  if (/f$/.test(log.method) && !file.loggers.imported.length) return false;
  return file.loggerOf(log)?.takesFields ?? shown.has(log.logger);
}

function splicedValues(file: SourceFile, { message, method, args }: LogCall): SgNode[] {
  const pieces = messagePieces(file, message!);
  // With no words of its own, a message only passes another on.
  if (!pieces.some((piece) => typeof piece === "string" && /[a-z]{2}/i.test(piece))) return [];
  const formatted = /f$/.test(method) ? args.slice(args.findIndex(({ value }) => value === message) + 1) : [];
  return [...pieces, ...formatted.map(({ value }) => value)]
    .filter((piece): piece is SgNode => typeof piece !== "string" && !isConstant(piece));
}

export const splicedMessage: Rule = {
  name: "spliced-message",
  summary: "values spliced into the message, where the logger takes fields",
  why: "Each message is then different, so it cannot be grouped, and its values cannot be searched or redacted.",
  *check(file) {
    const shown = new Set(
      file.logs.filter(({ args, message }) =>
        args.length === 2 && message?.text().includes(" ") && args.some(({ value }) => file.entries(value)?.[0]?.key)
      ).map(({ logger }) => logger),
    );
    for (const log of file.logs) {
      if (log.sort !== "line" || !log.level || !log.message || !takesFields(file, log, shown)) continue;
      const { length } = splicedValues(file, log);
      if (!length || isLaidOut(log)) continue;
      yield {
        node: log.node,
        message: `${length === 1 ? "A value is" : `${length} values are`} spliced into the message.`,
        fix: "Keep the message constant, and pass the values apart.",
        suggestion: restated(file, log),
      };
    }
  },
};
