import type { SgNode } from "@ast-grep/napi";
import type { ErrorBranch, Language, Logger } from "../languages/language.ts";
import type { FileLoggers } from "../project/loggers.ts";
import { type LogCall, LogCallReader } from "./log_calls.ts";
import { isWhole, type Tree } from "./parse.ts";
import { type Call, escapeRegExp, lastName, startOf, Syntax } from "./syntax.ts";

const ROUTE = /^(map)?(get|post|put|patch|delete|all|any|route|handle(func)?)$/i;
const LOGGER_VARIABLE =
  /(\w+)\s*:?=\s*(?:[\w$.\\]*\b(?:(?:use|create|get_?)logger|pino)|wide\.(?:From|Start)|slog\.(?:New|With|Default))\(/gi;

/** An error branch, with the log calls whose nearest branch it is. */
export type Branch = ErrorBranch & { logs: LogCall[] };

/** One file as the rules see it, whatever its language. */
export class SourceFile extends Syntax {
  readonly root: SgNode;
  /** Calls and creations. */
  readonly calls: Call[] = [];
  readonly logs: LogCall[] = [];
  readonly branches: Branch[] = [];
  readonly comments: SgNode[] = [];
  readonly #branchesOfLogs = new Map<LogCall, Branch>();
  readonly #branchesByBody = new Map<number, Branch>();
  readonly #handlers = new Map<number, boolean>();
  readonly #origins = new Map<string, Logger | undefined>();

  constructor(
    language: Language,
    readonly text: string,
    tree: Tree,
    readonly loggers: FileLoggers,
    receivers: string[],
  ) {
    super(language);
    this.root = tree.root;
    const names = new Set(receivers);
    for (const line of text.match(/^.{0,200}(logger|pino|wide\.|slog\.).{0,20}/gim) ?? []) {
      for (const [, name] of line.matchAll(LOGGER_VARIABLE)) names.add(name);
    }
    const reader = new LogCallReader(this, (name) => names.has(name));

    const chained = new Set<number>();
    for (const node of tree.landmarks) {
      if (this.is(node, "comment")) this.comments.push(node);
      else if (!isWhole(tree, node)) continue;
      const branch = this.is(node, "errorBranch") && language.errorBranch(node);
      if (branch && branch.body) this.branches.push(Object.assign(branch, { logs: [] }));
      if (!this.is(node, "call", "creation")) continue;
      const call = this.call(node);
      this.calls.push(call);
      const [log, chain = []] = (this.is(node, "call") && !chained.has(node.id()) && reader.read(call)) || [];
      if (log) this.logs.push(log);
      for (const link of chain) chained.add(link.node.id());
    }
    this.#fileLogsUnderBranches();
  }

  #fileLogsUnderBranches(): void {
    for (const branch of this.branches) this.#branchesByBody.set(branch.body.id(), branch);
    for (const log of this.branches.length ? this.logs : []) {
      const branch = this.#branchAround(log.node);
      if (!branch) continue;
      branch.logs.push(log);
      this.#branchesOfLogs.set(log, branch);
    }
  }

  #branchAround(node: SgNode): Branch | undefined {
    return [node, ...node.ancestors()].map((each) => this.#branchesByBody.get(each.id())).find(Boolean);
  }

  /** Whether a branch is about a second failure, while a first is being handled. */
  isInOtherBranch({ node }: Branch): boolean {
    return !!this.#branchAround(node);
  }

  branchOf(log: LogCall): Branch | undefined {
    return this.#branchesOfLogs.get(log);
  }

  /** What stands between a node and one of its ancestors. */
  between(node: SgNode, ancestor: SgNode): SgNode[] {
    const ancestors = node.ancestors();
    return ancestors.slice(0, Math.max(0, ancestors.findIndex((each) => each.id() === ancestor.id())));
  }

  /** The call that a function is an argument of. */
  callTaking(fn: SgNode): Call | undefined {
    const outer = fn.ancestors().slice(0, 3).find((node) => this.is(node, "call", "block", "collection"));
    return outer && this.is(outer, "call") ? this.call(outer) : undefined;
  }

  /** The nearest function around a node that answers requests. */
  handlerOf(node: SgNode): SgNode | undefined {
    return node.ancestors().find((fn) => {
      if (!this.is(fn, "function")) return false;
      if (!this.#handlers.has(fn.id())) this.#handlers.set(fn.id(), this.#isHandler(fn));
      return this.#handlers.get(fn.id());
    });
  }

  #isHandler(fn: SgNode): boolean {
    let first = fn;
    while (first.prev()?.kind() === "decorator") first = first.prev()!;
    const head = this.text.slice(startOf(first), startOf(fn.field("body") ?? fn));
    if (this.language.handler.test(head)) return true;
    const call = this.callTaking(fn);
    if (!call) return false;
    return this.language.handler.test(`${call.method}(`) ||
      (ROUTE.test(call.method) && !!this.literal(this.arguments(call)[0]?.value)?.startsWith("/"));
  }

  /** The library that a call is certain to go to: the file imports it, and declares the receiver as one of its own. */
  provenLogger({ logger: receiver }: LogCall): Logger | undefined {
    if (!this.#origins.has(receiver)) {
      const declaring = RegExp(
        String.raw`^.{0,200}\b${escapeRegExp(lastName(receiver))}(\s*:?=[^=]|\s*[;,)]| \*).{0,200}`,
        "gm",
      );
      const places = [receiver, ...this.text.match(declaring) ?? []];
      const candidates = this.language.loggers.filter((each) => !each.imported || this.loggers.imported.includes(each));
      this.#origins.set(receiver, candidates.find(({ origin }) => places.some((place) => origin?.test(place))));
    }
    return this.#origins.get(receiver);
  }

  /** The library that a call most likely goes to. */
  loggerOf(log: LogCall): Logger | undefined {
    if (log.sort === "print" || !log.logger) return;
    const { imported, main } = this.loggers;
    const named = this.language.loggers.find(({ name }) =>
      name === log.logger && imported.some((each) => each.name === name)
    );
    return this.provenLogger(log) ?? named ?? main;
  }

  /** Whether a call is to the part of wide's API that this pattern matches. */
  callsWide(call: Call, part: "error" | "open"): boolean {
    const { wide } = this.language;
    return !!wide && this.loggers.main?.name === "wide" && wide[part].test(this.nameOf(call)) &&
      (wide.provides?.(call.receiver?.text() ?? call.method, this.text) ?? true);
  }
}
