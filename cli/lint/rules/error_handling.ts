/**
 * What the rules about error branches ask of one.
 *
 * @module
 */
import type { SgNode } from "@ast-grep/napi";
import type { Branch, SourceFile } from "../code/source_file.ts";
import { attemptedCalls, isWork } from "../code/attempts.ts";
import { lineOf, wordsOf } from "../code/syntax.ts";

/** Work whose failure is an answer, or leaves nothing to do: probing, parsing and cleaning up. */
const MAY_FAIL =
  /\b(parse|decode|unmarshal|atoi|unquote|loads|stringify|url|uri|reg ?exp|int|float|require|import|resolve|l?stat|access|exists?|lookup|realpath|readlink|for name|close|dispose|destroy|cancel|abort|kill|stop|shutdown|disconnect|release|unlink|rm|rmdir|remove|clean ?up|rollback|terminate|end|quietly|is|has|can|try|check|test|valid|validate|supports?|detect|probe|safe|safely|maybe|del|finalize|ping|or null|or none|or default)\b/;

/** A peer may leave at any time. */
const TO_A_PEER = /(\b(ws\w*|w|res)|sock(et)?|conn)\.(send|write)\w*$/i;
const ROUTINE =
  /^when\b|Not(Found|Exist|Supported|Implemented)|NoSuch|Missing|Unknown|Quit|Exists|Unsupported|Interrupt|Cancel|Abort|Time(d)?out|Stop|Exit|Empty|Full|Closed|Disposed|EOF|BrokenPipe|Blocking|Format|Parse|Syntax|Decode|Invalid|Illegal|Argument|Security|(Key|Index|Value|Type|Name|Attribute|Import|Lookup|OS)Error/;
const EXCUSE = /ignor|best.effort|swallow|\b(may|might|can|will|if \w+) (fail|throw|raise)|\btry\b|\bfails\b/i;

/** Whether code reads the branch's error. */
export function readsError(file: SourceFile, { error }: Branch, code: SgNode): boolean {
  if (file.language.currentError?.test(code.text())) return true;
  // A pattern such as `{ message }` has read it already.
  return !!error && (!/^\$?\w+$/.test(error) || file.uses(code, error).length > 0);
}

export function throws(file: SourceFile, { body }: Branch): boolean {
  return [...file.descendants(body)].some((node) => file.is(node, "throw"));
}

/** Whether the branch catches what is part of normal work, such as a missing key, or is named as ignored. */
export function isRoutine({ caught, error }: Branch): boolean {
  return ROUTINE.test(caught ?? "") || /^\$?(_|ignore|unused|expected)/.test(error ?? "");
}

/** Whether the code shows that its author expects this failure, and takes it for no fault. */
export function isForeseen(file: SourceFile, branch: Branch): boolean {
  if (isRoutine(branch) || file.isInOtherBranch(branch)) return true;
  if (MAY_FAIL.test(wordsOf(file.functionName(file.enclosing(branch.node, "function"))))) return true;
  return isProbe(file, branch);
}

/** Whether what failed is mostly probing, parsing or cleaning up. */
export function isProbe(file: SourceFile, branch: Branch): boolean {
  const calls = attemptedCalls(file, branch);
  // Work outweighs what is only done on the way to it, as in `save(JSON.stringify(order))`.
  if (calls.some(isWork)) return false;
  const expected = calls.filter((call) => MAY_FAIL.test(wordsOf(call.method)) || TO_A_PEER.test(file.nameOf(call)));
  return expected.length > 0 && (calls.length <= 3 || expected.length * 2 >= calls.length);
}

/** Whether what failed is work that somebody counts on: a request, a write, a payment. */
export function guardsWork(file: SourceFile, branch: Branch): boolean {
  const calls = attemptedCalls(file, branch);
  // `.catch(() => null)` is how an optional value is asked for.
  if (file.is(branch.node, "function")) {
    return calls.some((call) => isWork(call) && !/^(fetch|get|find|load)/.test(call.method));
  }
  return calls.some(isWork) || (calls.length > 0 && !!file.handlerOf(branch.node));
}

/** Whether a comment in the branch, or next to it, gives a reason. A note of work to do does not. */
export function isExplained(file: SourceFile, { node, attempt }: Branch): boolean {
  const isComment = (each: SgNode | null | undefined): each is SgNode => !!each && file.is(each, "comment");
  const statement = [node, ...node.ancestors()].find((each) => each.parent() && file.is(each.parent()!, "block"));
  const trailing = [statement?.next()].filter(isComment).filter((each) => lineOf(each) === node.range().end.line + 1);
  const leading = [statement?.prev(), statement?.prev()?.prev(), ...attempt?.namedChildren() ?? []].filter(isComment)
    .filter((each) => EXCUSE.test(each.text()));
  return [...[...file.descendants(node)].filter(isComment), ...trailing, ...leading]
    .some((comment) => !/\b(TODO|FIXME|XXX)\b|wide-lint-/.test(comment.text()));
}
