import { nameOf } from "./sources.ts";

const SHOWN = 3;

/** What a reading left out, so that it is never left out silently. */
export class Omissions {
  /** Lines that were no record. */
  skipped = 0;
  /** The first few, and each that was refused for its length. */
  readonly #examples: string[] = [];
  readonly #notes: string[] = [];

  skip(source: string, line: number, why: string): void {
    const isShown = this.skipped++ < SHOWN || (why.includes("longer") && this.#examples.length < 20);
    if (isShown) this.#examples.push(`${nameOf(source)}:${line} ${why}`);
  }

  note(source: string, text: string): void {
    this.#notes.push(`${nameOf(source)}: ${text}`);
  }

  /** What to tell the user, a line each. */
  report(): string[] {
    if (!this.skipped) return [...this.#notes];
    const more = this.skipped > this.#examples.length ? ", and more" : "";
    const count = `${this.skipped.toLocaleString("en")} line${this.skipped === 1 ? "" : "s"}`;
    return [`skipped ${count}: ${this.#examples.join(", ")}${more}`, ...this.#notes];
  }
}
