/**
 * Where events go from the journal, and the archive of Parquet files.
 *
 * @module
 */
import { readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { isDiskFull } from "./durable.ts";
import { type Part, pathOfPart } from "./manifest.ts";
import { PartWriter } from "./part_writer.ts";
import { type Chore, nextChore, type Retention } from "./upkeep.ts";

/** Makes a new list of parts the store's, on disk. */
export type Commit = (parts: Part[]) => Promise<void>;

export interface Archive {
  /** Whether it keeps the events somewhere else than in the folder. */
  isRemote: boolean;
  /** A journal is archived once it has reached either. */
  journalBytes: number;
  journalMs: number;
  /** Takes a journal's events for good, and gives the parts that it has written for them. */
  take(journal: string): Promise<Part[]>;
  /** Does one piece of its housekeeping, and says whether there was one. */
  tidy?(parts: Part[], commit: Commit): Promise<boolean>;
  close?(): void;
  /** How many events it has removed, for their age or for room. */
  readonly removed?: number;
}

const [JOURNAL_BYTES, JOURNAL_MS] = [2 ** 26, 60_000];

export class ParquetArchive implements Archive {
  readonly isRemote = false;
  readonly journalBytes: number;
  readonly journalMs: number;
  removed = 0;
  readonly #folder: string;
  readonly #retention: Retention;
  readonly #threads: number;
  #writer: PartWriter | undefined;

  constructor(folder: string, retention: Retention, threads: number) {
    const { keepMs = Infinity, mostBytes = Infinity } = retention;
    // The journal counts towards the cap, and nothing in it is ever too old.
    this.journalBytes = Math.min(JOURNAL_BYTES, mostBytes / 4);
    this.journalMs = Math.min(JOURNAL_MS, keepMs / 10);
    this.#folder = folder;
    this.#retention = { keepMs: retention.keepMs, mostBytes: mostBytes - this.journalBytes };
    this.#threads = threads;
  }

  async take(journal: string): Promise<Part[]> {
    return await (await this.#open()).write(journal, Date.now());
  }

  async tidy(parts: Part[], commit: Commit): Promise<boolean> {
    const chore = nextChore(parts, this.#retention, Date.now());
    if (!chore) return false;
    const taken = new Set(chore.parts);
    const written = chore.isDropped ? [] : await (await this.#open()).rewrite(chore.parts, chore.keepFrom);
    const left = [...parts.filter((part) => !taken.has(part)), ...written];
    await commit(left).catch((error) => {
      if (!chore.isDropped || !isDiskFull(error)) throw error;
      // The new manifest needs the room that these parts take.
      this.#remove(chore);
      return commit(left);
    });
    this.#remove(chore);
    const eventsIn = (some: Part[]): number => some.reduce((sum, { events }) => sum + events, 0);
    this.removed += eventsIn(chore.parts) - eventsIn(written);
    return true;
  }

  close(): void {
    this.#writer?.close();
  }

  async #open(): Promise<PartWriter> {
    return this.#writer ??= await PartWriter.open(this.#folder, this.#threads);
  }

  #remove({ parts }: Chore): void {
    const paths = parts.map((part) => pathOfPart(this.#folder, part));
    for (const path of paths) rmSync(path, { force: true });
    for (const period of new Set(paths.map(dirname))) {
      try {
        if (!readdirSync(period).length) rmdirSync(period);
      } catch {
        // It has gone already.
      }
    }
  }
}
