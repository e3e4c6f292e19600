import process from "node:process";

const { Bun, gc } = globalThis as unknown as { Bun?: { gc(now: true): void }; gc(): void };
const jsc = process.getBuiltinModule("bun:jsc") as { heapStats(): { heapSize: number } } | undefined;

export function collectGarbage(): void {
  if (Bun) Bun.gc(true);
  else gc();
}

/** The bytes in use on the JavaScript heap, garbage included. */
export function heapBytes(): number {
  return jsc ? jsc.heapStats().heapSize : process.memoryUsage().heapUsed;
}
