import { readFile } from "node:fs/promises";
import type { Archive } from "../parquet_store/archive.ts";
import { framesIn } from "../parquet_store/frames.ts";
import type { Part } from "../parquet_store/manifest.ts";
import type { ClickhouseStore } from "../store/clickhouse_store.ts";

/** Sends the journals to a table that other servers may share, which makes the journal a spool. */
export class ClickhouseArchive implements Archive {
  readonly isRemote = true;
  readonly journalBytes: number = 2 ** 24;
  /** An event cannot be asked about before it is in the table. */
  readonly journalMs = 400;
  readonly #clickhouse: ClickhouseStore;
  #hasTable = false;

  constructor(clickhouse: ClickhouseStore) {
    this.#clickhouse = clickhouse;
  }

  /** The table is made at the first chance, so that a question asked before any event has come has an answer. */
  async tidy(): Promise<boolean> {
    if (!this.#hasTable) await this.#clickhouse.createTable();
    this.#hasTable = true;
    return false;
  }

  /** Each batch goes under its own key, so that the table takes it once, however many servers it was sent to. */
  async take(journal: string): Promise<Part[]> {
    for (const { events, note } of framesIn(await readFile(journal))) {
      if (events.length) await this.#clickhouse.insert(events as Uint8Array<ArrayBuffer>, note.key!);
    }
    return [];
  }
}
