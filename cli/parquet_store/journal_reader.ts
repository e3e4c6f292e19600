import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { framesIn } from "./frames.ts";
import { pathOfJournal } from "./manifest.ts";

/** Reads the whole batches of a journal that another process may be writing, and may remove. */
export class JournalReader {
  /** How many bytes between whole batches it has had to pass over. */
  damagedBytes = 0;
  readonly #fd: number;
  #offset = 0;

  /** Gives nothing if the journal has been archived meanwhile. */
  static open(folder: string, number: number): JournalReader | undefined {
    try {
      return new JournalReader(openSync(pathOfJournal(folder, number), "r"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
  }

  private constructor(fd: number) {
    this.#fd = fd;
  }

  /** The events that have come since the last call, as lines. */
  read(): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(fstatSync(this.#fd).size - this.#offset, 0));
    const length = bytes.length && readSync(this.#fd, bytes, 0, bytes.length, this.#offset);
    const frames = [...framesIn(bytes.subarray(0, length))];
    frames.forEach(({ start }, index) => this.damagedBytes += start - (frames[index - 1]?.end ?? 0));
    this.#offset += frames.at(-1)?.end ?? 0;
    return Buffer.concat(frames.map(({ events }) => events));
  }

  close(): void {
    closeSync(this.#fd);
  }
}
