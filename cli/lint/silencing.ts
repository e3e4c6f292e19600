import type { SgNode } from "@ast-grep/napi";
import { RULE_NAMES } from "./rules/mod.ts";

const DIRECTIVE = /^\W*wide-lint-ignore(-file)?(?![\w-])(.*?)(?::|\s--|\*\/|$)/m;
const EVERY_LINE = 0;

/** The `wide-lint-ignore` comments of one file. */
export class Silencing {
  /** Names that are no rule's, and so silence nothing. */
  readonly mistakes: { line: number; name: string }[] = [];
  readonly #silenced = new Set<string>();

  constructor(comments: SgNode[], text: string) {
    for (const comment of text.includes("wide-lint-ignore") ? comments : []) {
      const [directive, isForFile, list] = DIRECTIVE.exec(comment.text()) ?? [];
      if (!directive) continue;
      const { start, end } = comment.range();
      const standsAlone = !text.slice(text.lastIndexOf("\n", start.index) + 1, start.index).trim();
      const line = isForFile ? EVERY_LINE : standsAlone ? end.line + 2 : start.line + 1;
      const names = list.match(/[^\s,]+/g) ?? RULE_NAMES;
      for (const name of names) {
        if (RULE_NAMES.includes(name)) this.#silenced.add(`${line} ${name}`);
        else this.mistakes.push({ line: start.line + 1, name });
      }
      // `catch (error) {` leaves no room on a line above it, so the first line of an empty branch counts too.
      if (standsAlone && names.includes("swallowed-error")) this.#silenced.add(`${start.line} swallowed-error`);
    }
  }

  silences(rule: string, line: number): boolean {
    return this.#silenced.has(`${line} ${rule}`) || this.#silenced.has(`${EVERY_LINE} ${rule}`);
  }
}
