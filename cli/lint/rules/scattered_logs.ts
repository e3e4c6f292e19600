import type { SgNode } from "@ast-grep/napi";
import type { LogCall } from "../code/log_calls.ts";
import type { SourceFile } from "../code/source_file.ts";
import { lineOf } from "../code/syntax.ts";
import type { Rule } from "./rule.ts";

const LEAST_LINES = 3;

/** The lines of wide's request logger are in one event already. */
function isOwnRecord(file: SourceFile, log: LogCall, handler: SgNode): boolean {
  const { wide } = file.language;
  if (!wide || file.loggerOf(log)?.name !== "wide") return true;
  return wide.oneLine.test(log.logger) && (wide.provides?.(log.logger.split(".")[0], file.text) ?? true) &&
    !/\blog\s*=/.test(handler.text());
}

export const scatteredLogs: Rule = {
  name: "scattered-logs",
  summary: "a handler with three or more log lines for each request",
  why: "One request's story is spread over lines that have to be joined before any question can be asked of it.",
  *check(file) {
    const handlers = new Map<number, { handler: SgNode; lines: number[] }>();
    for (const log of file.logs) {
      if (log.sort === "fields" || (log.level && log.level !== "info") || file.branchOf(log)) continue;
      const handler = file.handlerOf(log.node);
      if (!handler || !isOwnRecord(file, log, handler)) continue;
      if (file.between(log.node, handler).some((each) => file.is(each, "condition", "function"))) continue;
      if (!handlers.has(handler.id())) handlers.set(handler.id(), { handler, lines: [] });
      handlers.get(handler.id())!.lines.push(lineOf(log.node));
    }
    for (const { handler, lines } of handlers.values()) {
      if (lines.length < LEAST_LINES) continue;
      yield {
        node: handler.field("name") ?? handler,
        message: `This handler logs ${lines.length} separate lines for one request, from line ${lines[0]} to ${
          lines.at(-1)
        }.`,
        fix: file.language.wide
          ? "Set their values on the request's wide event, or gather them and log once at the end."
          : "Gather their values as the request goes on, and log once at the end.",
      };
    }
  },
};
