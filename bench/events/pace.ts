import { setImmediate } from "node:timers/promises";

/** Calls `emit` for each number of a range, yields to the event loop every 64 calls, and gives the nanoseconds a call. */
export async function pace(
  from: number,
  to: number,
  emit: (i: number) => void,
  finish: () => unknown,
): Promise<number> {
  const start = performance.now();
  for (let i = from; i < to; i++) {
    emit(i);
    if (i % 64 === 63) await setImmediate();
  }
  await finish();
  return (performance.now() - start) * 1e6 / (to - from);
}
