import type { SgNode } from "@ast-grep/napi";
import type { SourceFile } from "../code/source_file.ts";
import { type Call, contains, startOf } from "../code/syntax.ts";
import type { Rule } from "./rule.ts";

const EMITS = /\b(emit|dispose(async)?)\b/i;

/** With these, the end of the block or some other code may emit it. */
const NOT_ITS_OWNER = /\b(using|export|public|private|protected|internal|static)\b/;

/** Whether a use of the logger only writes to it. Any other may hand it to code that emits it. */
function onlyWrites(file: SourceFile, use: SgNode): boolean {
  const outer = use.ancestors().slice(0, 2).find((node) => file.is(node, "call"));
  const call = outer && file.call(outer);
  return call?.receiver?.id() === use.id() && !EMITS.test(call.method);
}

/** The name of the logger that a call opens, if nothing can emit it. */
function abandoned(file: SourceFile, { node }: Call): string | undefined {
  const parent = node.parent()!;
  if (parent.kind() === "expression_statement") return "log";
  const assignment = parent.kind() === "expression_list" ? parent.parent()! : parent;
  if (!file.is(assignment, "assignment")) return;
  const target = file.children(assignment)[0];
  // Go gives a context first.
  const variable = target.kind() === "expression_list" ? file.children(target).at(-1)! : target;
  const at = startOf(variable);
  const modifiers = /[^;{}\n]*$/.exec(file.text.slice(Math.max(0, at - 100), at))![0];
  if (!file.is(variable, "variable") || NOT_ITS_OWNER.test(modifiers)) return;

  const scope = file.enclosing(node, "function") ?? file.root;
  const name = variable.text();
  // A context carries its logger to wherever it goes.
  if (variable.id() !== target.id() && (EMITS.test(scope.text()) || /\breturn ctx\b/.test(scope.text()))) return;
  if (name === "_") return "log";
  // A plain assignment may be to a variable that outlives the function.
  const isLocal = /declarator|declaration|spec/.test(assignment.kind() as string) || name.startsWith("$");
  const uses = file.uses(isLocal ? scope : file.root, name).filter((use) => !contains(assignment, use));
  return uses.every((use) => onlyWrites(file, use)) ? name : undefined;
}

export const unemittedLogger: Rule = {
  name: "unemitted-logger",
  summary: "a wide logger that is opened and never emitted",
  why: "Its event is not written when the work ends, and what was set on it stays in memory.",
  *check(file) {
    for (const call of file.calls) {
      const name = file.callsWide(call, "open") && abandoned(file, call);
      if (name) {
        yield { node: call.node, message: "This logger is never emitted.", fix: file.language.wide!.emitting(name) };
      }
    }
  },
};
