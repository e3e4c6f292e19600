/**
 * The one change that `--fix` makes. It is offered only where it cannot break the call.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import type { LogCall } from "../code/log_calls.ts";
import type { Branch, SourceFile } from "../code/source_file.ts";
import { startOf } from "../code/syntax.ts";
import type { Insertion } from "./rule.ts";

const UNNAMED = "\0";
const bindings = new WeakMap<SourceFile, Map<string, string[]>>();

/** Whether a name is given a value here. Passing on what a constructor was given does not count. */
function isBinding(file: SourceFile, use: SgNode): boolean {
  const parent = use.parent()!.kind() === "expression_list" ? use.parent()!.parent()! : use.parent()!;
  if (!file.is(parent, "assignment")) return /param|pattern|import|arrow|lambda/.test(parent.kind() as string);
  const parts = file.children(parent);
  return startOf(parts[0]) === startOf(use) &&
    !(parent.kind() === "assignment_expression" && file.is(parts.at(-1)!, "variable"));
}

/** The lines that give a name a value. */
function bindingsOf(file: SourceFile, name: string): string[] {
  const known = bindings.get(file) ?? bindings.set(file, new Map()).get(file)!;
  if (!known.has(name)) {
    const lines = file.text.split("\n");
    known.set(
      name,
      file.uses(file.root, name).filter((use) => isBinding(file, use)).map((use) => {
        const { start, end } = use.range();
        // Cut at its neighbours, so that one declaration on a line does not vouch for another.
        return lines[start.line].slice(0, start.column).split(/[,(;]/).at(-1)! + name +
          lines[start.line].slice(end.column).split(/[,;]/)[0];
      }),
    );
  }
  return known.get(name)!;
}

/** Adds the error to a call that has nothing but a plain message. */
export function addingError(file: SourceFile, { error = UNNAMED }: Branch, log: LogCall): Insertion[] | undefined {
  const { addError, origin } = file.provenLogger(log) ?? {};
  const text = file.literal(log.message);
  // A placeholder would take the error for its value, and `Errorf` is not `Error`.
  const isPlain = text !== undefined && !/[%{]/.test(text) && /^(log)?(warn(ing)?|error|critical)$/i.test(log.method);
  if (!addError || !isPlain || log.args.length !== 1 || log.receiver?.text() !== log.logger) return;
  // Another object's member of the same name may be anything.
  const name = /^(?:this\.|self\.|\$this->)?(\$?\w+)$/.exec(log.logger)?.[1];
  if (!name || !bindingsOf(file, name).every((line) => origin!.test(line))) return;
  const [before, after] = addError(error);
  if ((before + after).includes(UNNAMED) || log.message!.parent()!.kind() === "parenthesized_expression") return;
  return [{ at: startOf(log.message!), text: before }, { at: log.message!.range().end.index, text: after }];
}
