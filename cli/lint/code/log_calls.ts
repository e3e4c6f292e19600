/**
 * Tells a log call from any other. There are no types to go by, so it goes by the receiver's name and the method's.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import type { Level } from "../languages/language.ts";
import { type Call, type Entry, lastName, type Syntax, wordsOf } from "./syntax.ts";
import { messagePieces } from "./values.ts";

/** A call to a logger or a print, with the calls that are chained before it. */
export interface LogCall extends Call {
  /** The logger, as it is written. */
  logger: string;
  /** None where the call does not say, as `log.Printf` does not. */
  level?: Level;
  /** A `line` is written at once, `fields` are for later ones, and a `print` goes past the logger. */
  sort: "line" | "fields" | "print";
  /** The arguments of the whole chain, with keys where they have them. */
  args: Entry[];
  message?: SgNode;
}

const LEVELS: [RegExp, Level][] = [
  [/^(trace|debug|verbose|silly|fine(r|st)?)$/, "debug"],
  [/^(info(rmation)?|notice)$/, "info"],
  [/^warn(ing)?$/, "warn"],
  [/^(err(or)?|exception|severe)$/, "error"],
  [/^(fatal|crit(ical)?|alert|emerg(ency)?|panic)$/, "fatal"],
];
const METHOD =
  /^(?:log|at)?(trace|debug|verbose|silly|fine(?:r|st)?|info(?:rmation)?|notice|warn(?:ing)?|err(?:or)?|exception|severe|fatal|crit(?:ical)?|alert|emerg(?:ency)?|panic)(?:f|w|ln|context|format)?$/i;
const WRITES = /^(log(f|attrs)?|print(f|ln)?|msgf?|send)$/i;
const ADDS_FIELDS =
  /^(set(attrs)?|append|increment|child|bind|with(fields?|context)?|forcontext|beginscope|wideevent)$/i;
const LOGGER_NAME = /(^| )(log|logger|logging)$/;

const levelNamed = (word = ""): Level | undefined => LEVELS.find(([name]) => name.test(word.toLowerCase()))?.[1];

/** Whether a message is indented or coloured, as a command's output is, though it goes through a logger. */
export function isLaidOut({ message }: LogCall): boolean {
  return /^\w?["'`](\\[nt]| {2}|[-*] )|\b(chalk|clc|colou?rs?|pc|kleur)(_1)?\.\w/.test(message?.text() ?? "");
}

export class LogCallReader {
  readonly #syntax: Syntax;
  readonly #isOtherLogger: (name: string) => boolean;

  constructor(syntax: Syntax, isOtherLogger: (name: string) => boolean) {
    this.#syntax = syntax;
    this.#isOtherLogger = isOtherLogger;
  }

  /** Also gives the calls of its chain, which are no log calls of their own. */
  read(call: Call): [LogCall, chain: Call[]] | undefined {
    const syntax = this.#syntax;
    const { method, receiver } = call;
    const { print, logFunctions = {} } = syntax.language;
    if (print.test(syntax.nameOf(call))) return [this.#logCall([call], receiver?.text() ?? "", "print"), []];
    if (!receiver && Object.hasOwn(logFunctions, method)) {
      return [{ ...this.#logCall([call], "", "line"), level: logFunctions[method] }, []];
    }
    const isLine = METHOD.test(method) || WRITES.test(method);
    if (!isLine && !ADDS_FIELDS.test(method)) return;

    const chain = [call];
    for (let link = call; link.receiver;) {
      const inner = syntax.is(link.receiver, "call") ? syntax.call(link.receiver) : undefined;
      if (this.#isLogger(inner?.method ?? lastName(link.receiver.text()))) {
        // In `wide.From(ctx).Set(…)` the logger is the call, and `zap.Error(err)` is only a field.
        const isPackage = /^(wide|zap)$/.test(link.receiver.text());
        if (isPackage && link === call) return;
        const logger = isPackage ? chain.pop()!.node : link.receiver;
        const found = this.#logCall(chain, logger.text(), isLine ? "line" : "fields");
        return found.args.length ? [found, chain.slice(1)] : undefined;
      }
      if (!inner) return;
      chain.push(link = inner);
    }
  }

  #isLogger(name: string): boolean {
    return LOGGER_NAME.test(wordsOf(name)) || !!this.#syntax.language.loggerReceiver?.test(name) ||
      this.#isOtherLogger(name);
  }

  #logCall(chain: Call[], logger: string, sort: LogCall["sort"]): LogCall {
    const syntax = this.#syntax;
    const [own, ...earlier] = chain.map((link) => syntax.arguments(link));
    const level = chain.map(({ method }) => levelNamed(METHOD.exec(method)?.[1])).findLast(Boolean) ??
      (/^log/i.test(chain[0].method) && sort === "line" ? this.#takeLevel(own) : undefined);
    const isText = ({ key, value }: Entry): boolean =>
      key === undefined && messagePieces(syntax, value).some((piece) => typeof piece === "string");
    const at = sort === "fields" ? -1 : own.slice(0, 3).findIndex(isText);
    const isPaired = sort === "fields" ||
      (sort === "line" && syntax.language.hasPairedFields && !/f$|ln$|^print/i.test(chain[0].method));
    const rest = own.slice(at + 1);
    const args = [
      ...earlier.flatMap((entries) => this.#paired(entries)),
      ...own.slice(0, at + 1),
      ...isPaired ? this.#paired(rest) : rest,
    ];
    return { ...chain[0], logger, level, sort, args, message: own[at]?.value };
  }

  /** Removes a level that is given as the first argument. */
  #takeLevel(args: Entry[]): Level | undefined {
    const level = args.length > 1
      ? levelNamed(/^(?:[\w\\]+(?:\.|::))*["']?(\w+)["']?$/.exec(args[0].value.text())?.[1])
      : undefined;
    // `log(error, …)` has an error there.
    if (!level || this.#syntax.is(args[0].value, "variable")) return;
    args.shift();
    return level;
  }

  /** Reads `"key", value` as one entry, also inside `zap.String("key", value)`. */
  #paired(args: Entry[]): Entry[] {
    const syntax = this.#syntax;
    const entries: Entry[] = [];
    for (let index = 0; index < args.length; index++) {
      const { value } = args[index];
      const key = syntax.literal(value);
      if (key && /^[\w.-]+$/.test(key) && index + 1 < args.length) entries.push({ key, value: args[++index].value });
      else if (syntax.is(value, "call") && /^(zap|slog)\.(?!Group)/.test(value.text())) {
        entries.push(...this.#paired(syntax.arguments(syntax.call(value))));
      } else entries.push(args[index]);
    }
    return entries;
  }
}
