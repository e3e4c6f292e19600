import { createHash } from "node:crypto";

/** The `info` rate of every server, from `HTTP.md`. */
export const INFO_RATE = 0.5;

/** MurmurHash3_x86_32. The judge has its own, so that a fault in the core's cannot hide itself. */
export function murmur3(text: string, seed = 0): number {
  const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
  const bytes = new TextEncoder().encode(text);
  let hash = seed;
  for (let at = 0; at < bytes.length; at += 4) {
    const block = bytes.subarray(at, at + 4);
    const word = block.reduceRight((sum, byte) => (sum << 8) | byte, 0);
    hash ^= Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
    if (block.length === 4) hash = Math.imul(rotate(hash, 13), 5) + 0xe6546b64;
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** What sampling does to a request's `info` events. */
export type Fate = "kept" | "sampled out";

/** The id that a label stands for: 32 hex digits, so that it can be a trace id too, and with the given fate. */
export function requestId(label: string, fate: Fate): string {
  for (let attempt = 0;; attempt++) {
    const id = createHash("sha256").update(`${label} ${attempt}`).digest("hex").slice(0, 32);
    if ((murmur3(id) / 2 ** 32 < INFO_RATE) === (fate === "kept")) return id;
  }
}
