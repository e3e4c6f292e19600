/**
 * What an expression puts into a log: the pieces of a built message, and the values that can be read there.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import { type Entry, lastName, type Syntax } from "./syntax.ts";

const FORMATTER = /^(v?sprint(f|ln)?|format(ted)?)$/i;
/** Calls whose result shows their arguments, as that of `mask` or `len` does not. */
const REVEALING =
  /\.(v?sprint(f|ln)?|format(ted)?|stringify|inspect|json_encode|print_r|var_export|dumps|pformat|serialize(object)?|str|repr|string|dict|fromEntries|valueOf|toString|kv|keyValue)$|^(zap|slog)\.|^Map\.of$/i;
const CONVERSION = /^(toString|String|decode|trim|strip)$/i;
const GETTER =
  /^(get|(get)?(header(line)?|env|cookie|parameter|property)|input|(post)?formvalue|getenvironmentvariable)$/i;

const CONSTANT = /^([\w$]+(\.|::))*([A-Z_][A-Z\d_]+|class|__name__)$|^[\d.]+$|^nameof\(|^["'].?["'] ?\* ?\d+$/;

export function isConstant(value: SgNode): boolean {
  return CONSTANT.test(value.text());
}

/** The text and the values of a string, however it is put together. Anything else is one value. */
export function messagePieces(syntax: Syntax, expression: SgNode): (string | SgNode)[] {
  const node = syntax.unwrap(expression);
  if (syntax.is(node, "string")) return syntax.pieces(node);
  if (syntax.is(node, "binary")) {
    const [left, right] = [node.field("left")!, node.field("right")!];
    const operator = node.field("operator")?.text();
    if (operator === "%" && syntax.is(syntax.unwrap(left), "string")) {
      const values = syntax.entries(right)?.map(({ value }) => value) ?? [syntax.unwrap(right)];
      return [...messagePieces(syntax, left), ...values];
    }
    if (operator === "+" || operator === ".") {
      const pieces = [...messagePieces(syntax, left), ...messagePieces(syntax, right)];
      if (pieces.some((piece) => typeof piece === "string") || node.parent()!.kind() === node.kind()) return pieces;
    }
  }
  if (syntax.is(node, "call")) {
    const call = syntax.call(node);
    if (!FORMATTER.test(call.method)) return [node];
    const parts = syntax.arguments(call).map(({ value }) => value);
    if (call.receiver && syntax.is(call.receiver, "string")) parts.unshift(call.receiver);
    if (syntax.literal(parts[0]) !== undefined) return parts.flatMap((part) => messagePieces(syntax, part));
  }
  return [node];
}

/** The variables, members and results that these arguments show whole, each with the key that it stands under. */
export function shownValues(syntax: Syntax, entries: Entry[]): Entry[] {
  return entries.flatMap(({ key, value }) => {
    const node = syntax.unwrap(value);
    const members = syntax.entries(node);
    if (members) return shownValues(syntax, members);
    const pieces = messagePieces(syntax, node);
    if (pieces.length !== 1 || typeof pieces[0] === "string" || pieces[0].id() !== node.id()) {
      return shownValues(syntax, pieces.filter((piece) => typeof piece !== "string").map((value) => ({ value })));
    }
    if (syntax.is(node, "variable", "member", "subscript")) return [{ key, value: node }];
    if (!syntax.is(node, "call")) return [];
    const call = syntax.call(node);
    const args = syntax.arguments(call);
    if (call.receiver && !args.length && CONVERSION.test(call.method)) {
      return shownValues(syntax, [{ key, value: call.receiver }]);
    }
    if (REVEALING.test(syntax.nameOf(call))) return shownValues(syntax, args);
    return !args.length || GETTER.test(call.method) ? [{ value: node }] : [];
  });
}

/** What a value is called: `id` for `user.id`, `user["id"]`, `user.get("id")` and `user.getId()`. */
export function nameOfValue(syntax: Syntax, node: SgNode): string | undefined {
  if (syntax.is(node, "variable", "member")) return lastName(node.text());
  if (syntax.is(node, "subscript")) return /\[\s*["']([\w-]+)["']\s*\]$/.exec(node.text())?.[1];
  if (!syntax.is(node, "call")) return;
  const call = syntax.call(node);
  const [first] = syntax.arguments(call);
  if (first) return GETTER.test(call.method) ? syntax.literal(first.value) : undefined;
  return call.method.replace(/^[gG]et_?(\w)/, (_all, letter) => letter.toLowerCase());
}
