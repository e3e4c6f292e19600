import { resolve } from "node:path";
import { readText } from "./read_text.ts";
import { printable } from "./show.ts";
import { UsageError } from "./usage_error.ts";
import type { Verdict } from "./verdict.ts";

interface Entry {
  /** A name, or the start of names if it ends in `*`. */
  pattern: string;
  /** `file:line`, for messages. */
  place: string;
}

const covers = ({ pattern }: Entry, name: string): boolean =>
  pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;

/** The cases and checks that a port is known to fail. They still run, so that the list cannot go stale. */
export class KnownFailures {
  readonly #entries: Entry[];

  /**
   * Reads the list: a name on each line, with `#` before a comment.
   *
   * @param names Those of all cases and checks, whether or not this run has chosen them.
   * @throws {UsageError} If the file cannot be read, or a line of it stands for nothing.
   */
  constructor(file: string, folder: string, names: readonly string[]) {
    this.#entries = readText(resolve(folder, file)).split(/\r\n?|\n/)
      .map((line, index) => ({ pattern: line.replace(/#.*/, "").trim(), place: `${file}:${index + 1}` }))
      .filter(({ pattern }) => pattern !== "");
    const idle = this.#entries.filter((entry) => !names.some((name) => covers(entry, name)));
    if (idle.length > 0) throw new UsageError(idle.map(describeIdle).join("\n"));
  }

  /** Excuses a listed failure, and fails a listed item that has not failed. */
  judge(verdict: Verdict): Verdict {
    const entry = this.#entries.find((each) => covers(each, verdict.name));
    // What was never tried may pass for all that we know.
    if (!entry || verdict.problems[0]?.startsWith("not run")) return verdict;
    if (verdict.problems.length > 0) return { name: verdict.name, problems: [], isKnownFailure: true };
    const state = verdict.lacks ? `is left out by --lacks ${verdict.lacks}` : "passes";
    const fix = entry.pattern === verdict.name ? "Remove that line" : `Replace "${entry.pattern}" by those that fail`;
    return { name: verdict.name, problems: [`it ${state}, but ${entry.place} lists it as a known failure. ${fix}`] };
  }
}

function describeIdle({ pattern, place }: Entry): string {
  const why = pattern.startsWith("fuzz/")
    ? "is a random scenario, which differs with the seed. Save it as a case instead"
    : "matches no case or check. Remove it, or correct it";
  return `${place}: "${printable(pattern)}" ${why}`;
}
