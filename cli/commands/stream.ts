import { statSync } from "node:fs";
import process from "node:process";
import { type Reading, readSource } from "../input/event_reader.ts";
import { follow, type Following } from "../input/follow.ts";
import { expand, STDIN } from "../input/sources.ts";

/** Whether the arguments are pipes, which end by themselves and cannot be read twice. */
export function arePipes(args: string[]): boolean {
  return args.some((argument) => argument === STDIN || statSync(argument, { throwIfNoEntry: false })?.isFIFO());
}

/** Reads pipes to their end, and follows files until `onCaughtUp` says no, or the user interrupts. */
export async function stream(args: string[], reading: Reading, following: Following): Promise<void> {
  // A folder may be empty for now, but a file or a glob that names nothing is a mistake.
  const named = args.filter((argument) => !statSync(argument, { throwIfNoEntry: false })?.isDirectory());
  const sources = expand(arePipes(args) ? args : named);
  let isStopped = false;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.removeAllListeners(signal).once(signal, () => {
      isStopped = true;
      if (sources.includes(STDIN)) process.stdin.destroy();
    });
  }
  if (!arePipes(args)) {
    return await follow(args, reading, {
      ...following,
      onCaughtUp: () => following.onCaughtUp() && !isStopped,
    });
  }
  following.onCaughtUp();
  try {
    for (const source of sources) await readSource(source, reading);
  } catch (error) {
    if (!isStopped) throw error;
  }
}
