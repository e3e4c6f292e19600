/**
 * Ways to count that take bounded memory, whatever is counted.
 *
 * @module
 */

/** Counts by key. When there are too many keys, the rarest half are forgotten. */
export class Commonest {
  /** Whether any key has been forgotten. A count may then be too low. */
  isCut = false;
  #counts = new Map<string, number>();
  readonly #most: number;

  constructor(most: number) {
    this.#most = most;
  }

  add(key: string, weight = 1): void {
    if (this.#counts.set(key, (this.#counts.get(key) ?? 0) + weight).size <= this.#most) return;
    this.#counts = new Map(this.entries().slice(0, this.#most / 2));
    this.isCut = true;
  }

  /** The commonest first. */
  entries(): [key: string, count: number][] {
    return [...this.#counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1));
  }
}

export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ hash >>> 16, 0x21f0aaad);
  return (hash ^ hash >>> 15) >>> 0;
}

const MOST_HASHES = 4096;

/** Counts distinct texts: exactly up to a few thousand, and to about 2% beyond, from an ever smaller share of hashes. */
export class Distinct {
  readonly #hashes = new Set<number>();
  #oneIn = 1;

  get count(): number {
    return this.#hashes.size * this.#oneIn;
  }

  add(text: string): void {
    const hash = hashOf(text);
    if (hash % this.#oneIn || this.#hashes.add(hash).size <= MOST_HASHES) return;
    this.#oneIn *= 2;
    for (const each of this.#hashes) if (each % this.#oneIn) this.#hashes.delete(each);
  }
}
