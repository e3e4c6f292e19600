import type { Json, JsonObject } from "../runner/json.ts";

/** A small seeded generator: a counter, stirred by MurmurHash3's finaliser. */
export class Random {
  #state: number;

  /** The same seed and stream always give the same choices, on every runtime. */
  constructor(seed: number, stream: number) {
    this.#state = stir(stir(seed) + stream);
  }

  /** An integer from `least` to `most`, both included. */
  integer(least: number, most: number): number {
    this.#state = (this.#state + 0x9e3779b9) >>> 0;
    return least + Math.floor(stir(this.#state) / 2 ** 32 * (most - least + 1));
  }

  /** True in about that many cases out of 100. */
  percent(likelihood: number): boolean {
    return this.integer(0, 99) < likelihood;
  }

  /** One of the items. */
  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)];
  }

  /** Calls one of the makers, each as often as its weight says. */
  weighted<Item>(makers: readonly (readonly [weight: number, make: () => Item])[]): Item {
    let roll = this.integer(1, makers.reduce((sum, [weight]) => sum + weight, 0));
    return makers.find(([weight]) => (roll -= weight) <= 0)![1]();
  }

  /** From `least` to `most` results of `make`. */
  some<Item>(least: number, most: number, make: () => Item): Item[] {
    return Array.from({ length: this.integer(least, most) }, make);
  }

  /** An object in which each member stands with the given likelihood. */
  members(likelihood: number, makers: Record<string, () => Json>): JsonObject {
    const chosen = Object.entries(makers).filter(() => this.percent(likelihood));
    return Object.fromEntries(chosen.map(([name, make]) => [name, make()]));
  }
}

function stir(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}
