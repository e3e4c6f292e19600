import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import ignore, { type Ignore } from "ignore";
import { decodeAll } from "../../input/text.ts";
import { pathFrom, upFrom } from "./folders.ts";

/** A line of a nested `.gitignore`, as the top one would have to say it. */
function rebased(line: string, folder: string): string {
  if (!folder || !line.trim() || line.startsWith("#")) return line;
  const [, not, pattern] = /^(!?)(.*)$/s.exec(line)!;
  const isAnchored = pattern.trimEnd().slice(0, -1).includes("/");
  return `${not}/${folder.replace(/[[\]*?\\]/g, "\\$&")}/${isAnchored ? pattern.replace(/^\//, "") : `**/${pattern}`}`;
}

/** What git ignores in one folder. It needs neither git nor a repository. */
export class GitIgnore {
  private constructor(readonly top: string, readonly rules: Ignore = ignore({ ignorecase: false })) {}

  /** The rules that a folder gets from above. One that they ignore was asked for by name, and so gets none. */
  static above(folder: string): GitIgnore {
    const folders = upFrom(folder);
    const top = folders.findIndex((each) => existsSync(join(each, ".git")));
    if (top < 0) return new GitIgnore(folder);
    let rules = new GitIgnore(folders[top]).#with(folders[top], ".git/info/exclude");
    for (const each of folders.slice(1, top + 1).reverse()) rules = rules.enter(each);
    return top && rules.ignores(folder, true) ? new GitIgnore(folder) : rules;
  }

  enter(folder: string): GitIgnore {
    return this.#with(folder, ".gitignore");
  }

  #with(folder: string, file: string): GitIgnore {
    const path = join(folder, file);
    if (!existsSync(path) || !statSync(path).isFile()) return this;
    const lines = decodeAll(readFileSync(path)).split(/\r?\n/).map((line) => rebased(line, pathFrom(this.top, folder)));
    return new GitIgnore(this.top, ignore({ ignorecase: false }).add(this.rules).add(lines));
  }

  ignores(path: string, isFolder: boolean): boolean {
    return this.rules.ignores(pathFrom(this.top, path) + (isFolder ? "/" : ""));
  }
}
