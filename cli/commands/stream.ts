import process from "node:process";
import { type Reading, readSource } from "../input/event_reader.ts";
import { follow, type Following } from "../input/follow.ts";
import { arePipes, expandNamed, STDIN } from "../input/sources.ts";

/** Reads pipes to their end, and follows files until `onCaughtUp` says no, or the user interrupts. */
export async function stream(args: string[], reading: Reading, following: Following): Promise<void> {
  const sources = expandNamed(args);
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
