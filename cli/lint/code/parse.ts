import { createRequire } from "node:module";
import { extname } from "node:path";
import { kind, parseAsync, registerDynamicLanguage, type SgNode } from "@ast-grep/napi";
import type { Language } from "../languages/language.ts";
import { LANGUAGES } from "../languages/mod.ts";
import { startOf } from "./syntax.ts";

// ast-grep takes one registration in a process, so all are made at once. A grammar is only mapped until it is used.
const require = createRequire(import.meta.url);
registerDynamicLanguage(Object.fromEntries(
  LANGUAGES.flatMap(({ parser, grammars }) => parser ? [[Object.values(grammars)[0], require(parser)]] : []),
));

const MAY_BE_EMPTY = /content|fragment|text|heredoc/;

export interface Tree {
  root: SgNode;
  /** The calls, creations, error branches and comments, in the order of the source. */
  landmarks: SgNode[];
  /** What the grammar could not read, and the tokens that it had to make up. */
  faults: SgNode[];
}

/** Whether a node has no fault in it. */
export function isWhole({ faults }: Tree, node: SgNode): boolean {
  if (!faults.length) return true;
  const { start, end } = node.range();
  let [low, high] = [0, faults.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (startOf(faults[middle]) < start.index) low = middle + 1;
    else high = middle;
  }
  return low === faults.length || startOf(faults[low]) > end.index;
}

/** Parses on another thread. Crossing into the tree costs more than parsing, so one search finds all landmarks. */
export async function parse(path: string, source: string, { grammars, kinds, standIns = [] }: Language): Promise<Tree> {
  const grammar = grammars[extname(path)];
  let tree = await read(grammar, source);
  if (tree.faults.length) {
    const older = standIns.reduce(
      (text, [newer, standIn]) => text.replace(newer, (was) => standIn.padEnd(was.length)),
      source,
    );
    const second = older === source ? tree : await read(grammar, older);
    if (second.faults.length < tree.faults.length) tree = second;
  }
  const wanted = new Set([...kinds.call, ...kinds.creation, ...kinds.errorBranch, ...kinds.comment]);
  const any = [...wanted].filter((name) => kind(grammar, name)).map((kind) => ({ kind }));
  return { ...tree, landmarks: tree.root.findAll({ rule: { any } }) };
}

async function read(grammar: string, source: string): Promise<Omit<Tree, "landmarks">> {
  const root = (await parseAsync(grammar, source)).root();
  // A token that the parser made up has no text.
  const faults = root.findAll({ rule: { any: [{ kind: "ERROR" }, { regex: "^$" }] } })
    .filter((node) =>
      node.kind() === "ERROR" || (node.id() !== root.id() && !MAY_BE_EMPTY.test(node.kind() as string))
    );
  return { root, faults };
}
