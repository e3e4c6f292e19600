import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 10;

/** Something that a check waited for did not happen in time. */
export class DeadlineError extends Error {
  override name = "DeadlineError";
}

/**
 * Waits for a condition. Checks wait in this way, never for a fixed time, so a loaded machine only slows them.
 *
 * @param what Completes "waited 10 s for".
 */
export async function until(what: string, timeoutMs: number, holds: () => boolean | Promise<boolean>): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  while (!await holds()) {
    if (performance.now() > deadline) throw new DeadlineError(`waited ${timeoutMs / 1000} s for ${what}`);
    await sleep(POLL_MS);
  }
}
