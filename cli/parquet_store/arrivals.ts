import { statSync } from "node:fs";
import { join } from "node:path";
import { STORE_MANIFEST } from "../input/sources.ts";
import { linesIn } from "./frames.ts";
import { JournalReader } from "./journal_reader.ts";
import { journalsIn, pathOfJournal, readManifest } from "./manifest.ts";

/** A number that changes whenever a store's events do. */
export function versionOf(folder: string): number {
  const sizeOf = (number: number): number =>
    statSync(pathOfJournal(folder, number), { throwIfNoEntry: false })?.size ?? 0;
  const { mtimeMs } = statSync(join(folder, STORE_MANIFEST));
  return journalsIn(folder).reduce((sum, number) => sum + sizeOf(number), mtimeMs);
}

/** The events that come to a store from now on, in the order in which they arrive, whatever their times. */
export class Arrivals {
  /** Whether a journal has come and gone unread. */
  hasGap = false;
  readonly #folder: string;
  #number: number;
  #reader: JournalReader | undefined;

  constructor(folder: string) {
    this.#folder = folder;
    this.#number = journalsIn(folder).at(-1) ?? readManifest(folder).journal;
    this.#reader = JournalReader.open(folder, this.#number);
    this.#reader?.read();
  }

  /** Some of those that have come since the last call, as lines. */
  next(): string[] {
    // In this order, since a journal is complete once a later one is there.
    const later = journalsIn(this.#folder).find((number) => number > this.#number);
    const lines = this.#reader ? linesIn(this.#reader.read()) : [];
    if (lines.length || later === undefined) return lines;
    this.close();
    this.#reader = JournalReader.open(this.#folder, later);
    this.hasGap ||= !this.#reader || later > this.#number + 1;
    this.#number = later;
    return this.next();
  }

  close(): void {
    this.#reader?.close();
  }
}
