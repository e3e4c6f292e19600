import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import { routeSql } from "../filter/sql.ts";
import type { Scratch } from "../scratch.ts";
import { duckdbSql, fileList, selectEvents } from "../store/duckdb_sql.ts";
import { LISTED_ROUTE } from "./columns.ts";
import { JournalReader } from "./journal_reader.ts";
import { journalsIn, type Manifest, pathOfJournal, readManifest } from "./manifest.ts";

export const RECENT = "recent";

/** Keeps the events that are still in a store's journals in the table `RECENT`, so that each is parsed once. */
export class RecentEvents {
  readonly #folder: string;
  readonly #connection: DuckDBConnection;
  readonly #path: string;
  readonly #warn: (text: string) => void;
  readonly #readers = new Map<number, JournalReader>();
  #hasTable = false;

  constructor(folder: string, connection: DuckDBConnection, scratch: Scratch, warn: (text: string) => void) {
    this.#warn = warn;
    this.#folder = folder;
    this.#connection = connection;
    this.#path = join(scratch.path, "recent.ndjson");
  }

  /** Gives the manifest whose parts, with the table as it then is, hold each of the store's events once. */
  async catchUp(): Promise<Manifest> {
    const { journal } = readManifest(this.#folder);
    for (const number of journalsIn(this.#folder)) {
      const reader = number > journal && !this.#readers.has(number) && JournalReader.open(this.#folder, number);
      if (reader) this.#readers.set(number, reader);
    }
    // Any journal that was gone before it could be opened is in the parts of this later manifest.
    const manifest = readManifest(this.#folder);
    if (!this.#hasTable) await this.#add(0, "");
    for (const [number, reader] of this.#readers) {
      if (number <= manifest.journal) await this.#forget(number, reader);
      else {
        const damaged = reader.damagedBytes, events = reader.read();
        if (reader.damagedBytes > damaged) {
          this.#warn(
            `${reader.damagedBytes} bytes of ${pathOfJournal(this.#folder, number)} are damaged and were left out`,
          );
        }
        if (events.length) await this.#add(number, events).catch((error) => this.#fail(number, reader, error));
      }
    }
    return manifest;
  }

  close(): void {
    for (const reader of this.#readers.values()) reader.close();
  }

  async #add(journal: number, events: string | Uint8Array): Promise<void> {
    writeFileSync(this.#path, events);
    const sql = duckdbSql(), rows = selectEvents(fileList(sql, [this.#path]), true, false);
    const statement = this.#hasTable ? `INSERT INTO ${RECENT}` : `CREATE TABLE ${RECENT} AS`;
    await this.#connection.run(
      `${statement} SELECT *, ${routeSql(sql)} AS ${LISTED_ROUTE}, ${journal}::BIGINT AS journal FROM (${rows})`,
      sql.parameters,
    );
    this.#hasTable = true;
  }

  /** The next question must read that journal from its start, or it would lack these events. */
  async #fail(number: number, reader: JournalReader, error: unknown): Promise<never> {
    await this.#forget(number, reader);
    throw error;
  }

  async #forget(number: number, reader: JournalReader): Promise<void> {
    await this.#connection.run(`DELETE FROM ${RECENT} WHERE journal = ${number}`);
    this.#readers.delete(number);
    reader.close();
  }
}
