import process from "node:process";
import { type Reading, readSource } from "../input/event_reader.ts";
import { follow, type Following } from "../input/follow.ts";
import { arePipes, expandNamed, STDIN } from "../input/sources.ts";
import type { Inputs } from "./inputs.ts";
import { streamStored } from "./stored_stream.ts";

/**
 * Reads pipes to their end, and follows files or a store until `onCaughtUp` says no, or the user interrupts.
 * `lastEvents` is to a store what `lastBytes` is to a file.
 */
export async function stream(
  inputs: Inputs,
  reading: Reading,
  following: Following & { lastEvents: number },
): Promise<void> {
  const isStored = !!inputs.flags.from || !!await inputs.storeFolder();
  const args = isStored ? [] : await inputs.arguments(), sources = expandNamed(args);
  const onCaughtUp = (): boolean => following.onCaughtUp() && !isStopped;
  let isStopped = false;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.removeAllListeners(signal).once(signal, () => {
      isStopped = true;
      if (sources.includes(STDIN)) process.stdin.destroy();
    });
  }
  if (isStored) return await streamStored(inputs, reading, following.lastEvents, onCaughtUp);
  if (!arePipes(args)) return await follow(args, reading, { ...following, onCaughtUp });
  following.onCaughtUp();
  try {
    for (const source of sources) await readSource(source, reading);
  } catch (error) {
    if (!isStopped) throw error;
  }
}
