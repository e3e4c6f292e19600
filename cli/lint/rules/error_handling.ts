/**
 * What the rules about error branches ask of one.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import type { Branch, SourceFile } from "../code/source_file.ts";
import { attemptedCalls } from "../code/suggestions.ts";
import { contains, lastName, wordsOf } from "../code/syntax.ts";

/** Work whose failure is an answer, or leaves nothing to do: probing, parsing and cleaning up. */
const MAY_FAIL =
  /\b(parse|decode|unmarshal|atoi|unquote|loads|stringify|url|uri|reg ?exp|int|float|require|import|resolve|l?stat|access|exists?|lookup|realpath|readlink|for name|close|dispose|destroy|cancel|abort|kill|stop|shutdown|disconnect|release|unlink|rm|rmdir|remove|clean ?up|rollback|terminate|end|quietly|is|has|can|try|check|test|valid|validate|supports?|detect|probe|safe|safely|maybe|del|finalize|ping)\b/;

/** Whether code reads the branch's error. */
export function readsError(file: SourceFile, { error }: Branch, code: SgNode): boolean {
  if (file.language.currentError?.test(code.text())) return true;
  // A pattern such as `{ message }` has read it already.
  return !!error && (!/^\$?\w+$/.test(error) || file.uses(code, error).length > 0);
}

export function throws(file: SourceFile, { body }: Branch): boolean {
  return [...file.descendants(body)].some((node) => file.is(node, "throw"));
}

/** Whether the code shows that its author expects this failure, and takes it for no fault. */
export function isForeseen(file: SourceFile, branch: Branch): boolean {
  if (branch.isSpecific || /^\$?(_|ignore|unused|expected)/.test(branch.error ?? "")) return true;
  const scope = file.enclosing(branch.node, "function");
  if (MAY_FAIL.test(wordsOf(file.functionName(scope)))) return true;
  const calls = attemptedCalls(file, branch);
  const names = calls.length ? calls.map(({ method }) => method) : [lastName(branch.attempt?.text() ?? "")];
  const expected = names.filter((name) => MAY_FAIL.test(wordsOf(name)));
  return expected.length > 0 && (names.length <= 3 || expected.length * 2 >= names.length);
}

/** Whether a comment in the branch, or just before what it guards, gives a reason. A note of work to do does not. */
export function isExplained(file: SourceFile, { node, attempt }: Branch): boolean {
  const inside = [...file.descendants(node)].filter((each) => file.is(each, "comment"));
  const statement = [attempt ?? node, ...(attempt ?? node).ancestors()].find((each) =>
    contains(each, node) && each.parent() && file.is(each.parent()!, "block")
  );
  const before = [statement?.prev(), attempt?.namedChildren()[0]].filter((each) =>
    each && file.is(each, "comment") && /ignor|best.effort|fail|error|exception|throw|\btry\b/i.test(each.text())
  );
  return [...inside, ...before].some((comment) => !/\b(TODO|FIXME|XXX)\b|wide-lint-/.test(comment!.text()));
}
