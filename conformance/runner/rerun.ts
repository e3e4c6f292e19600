import { COMMAND } from "./home.ts";
import type { Options } from "./options.ts";

/** Flags by name; `true` stands alone, and `undefined` is left out. */
export type Flags = Record<string, string | number | true | undefined>;

/** The command that runs one failed item again, ready to paste into a POSIX shell. */
export function rerunCommand(flags: Flags, { lacks, knownFailures, timeout }: Options): string {
  const shared: Flags = { lacks: lacks.join() || undefined, "known-failures": knownFailures, timeout };
  const words = Object.entries({ ...flags, ...shared }).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return value === true ? [`--${name}`] : [`--${name}`, quote(String(value))];
  });
  return `${COMMAND} ${words.join(" ")}`;
}

function quote(word: string): string {
  return /^[\w./,:@=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
