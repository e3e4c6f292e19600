import process from "node:process";

const { Bun, gc } = globalThis as unknown as { Bun?: { gc(now: true): void }; gc(): void };
const jsc = process.getBuiltinModule("bun:jsc") as
  | { heapStats(): { heapSize: number; objectTypeCounts: Record<string, number> } }
  | undefined;

export function collectGarbage(): void {
  if (Bun) Bun.gc(true);
  else gc();
}

/** The bytes on the JavaScript heap, just after a collection. */
export function heapBytes(): number {
  return jsc ? jsc.heapStats().heapSize : process.memoryUsage().heapUsed;
}

/** A count that each allocation raises until the next collection: bytes on Deno, and heap cells on Bun. */
export function allocated(): number {
  return jsc ? Object.values(jsc.heapStats().objectTypeCounts).reduce((sum, count) => sum + count) : heapBytes();
}
