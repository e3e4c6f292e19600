import { existsSync, mkdtempSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { DuckDBConnection } from "@duckdb/node-api";
import { EVERYTHING, type Filter } from "../filter/tree.ts";
import { placesWith } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { tell } from "../render/terminal.ts";
import { Scratch } from "../scratch.ts";
import type { Allowance } from "../store/confined_sql.ts";
import { liftMemoryLimit, openDuckDb, scanWith, toJson } from "../store/duckdb.ts";
import { copyLines } from "../store/duckdb_sql.ts";
import { FileStore } from "../store/file_store.ts";
import { LogFiles } from "../store/log_files.ts";
import {
  type BatchReader,
  type Query,
  type Row,
  type ScanOptions,
  spanWithin,
  type Store,
  type Table,
} from "../store/store.ts";
import { Turns } from "../turns.ts";
import { UserError } from "../user_error.ts";
import { isPlausible, type Manifest, pathOfPart, readManifest, UNDATED } from "./manifest.ts";
import { partsFor, selectFromParts } from "./parts_sql.ts";
import { RECENT, RecentEvents } from "./recent_events.ts";

/** Past this DuckDB spills to disk. */
const MEMORY_MB = 320;
/** A query is run again when the writer has merged or removed a part under it. */
const [MOST_ATTEMPTS, PAUSE_MS] = [8, 50];

type Execute<Result> = (text: string, parameters: Record<string, string>) => Promise<Result>;

/** Answers from a store's folder, which a server may be writing to. It changes nothing there. */
export class FolderStore implements Store {
  readonly #folder: string;
  readonly #scratch: Scratch;
  readonly #connection: DuckDBConnection;
  readonly #recent: RecentEvents;
  /** The stores that hold the rows of the user's own SQL. */
  readonly #copies: FileStore[] = [];
  /** The connection runs one thing at a time. */
  readonly #turns = new Turns();
  /** Whether the limit is still `MEMORY_MB`. */
  #isFrugal = true;

  static async open(folder: string): Promise<FolderStore> {
    if (readManifest(folder).isSpool) {
      throw new UserError(`${folder} is the spool of a server whose events are in ClickHouse. Ask with --from`);
    }
    const scratch = new Scratch(), connection = await openDuckDb(scratch, MEMORY_MB);
    await connection.run(
      "RESET disabled_optimizers; SET parquet_metadata_cache = true; SET enable_external_file_cache = false",
    );
    return new FolderStore(folder, scratch, connection);
  }

  private constructor(folder: string, scratch: Scratch, connection: DuckDBConnection) {
    this.#folder = folder;
    this.#scratch = scratch;
    this.#connection = connection;
    this.#recent = new RecentEvents(folder, connection, scratch, tell);
  }

  async rows(filter: Filter, query: Query): Promise<Row[]> {
    const result = await this.#run(filter, query, (text, values) => this.#connection.runAndReadAll(text, values));
    return result.convertRowObjects(toJson);
  }

  scan<Result>(filter: Filter, query: Query, read: BatchReader<Result>, { sieve }: ScanOptions = {}): Promise<Result> {
    return this.#run(filter, query, (text, values) => scanWith(this.#connection, text, values, read), sieve);
  }

  span(filter: Filter): Promise<[number, number] | undefined> {
    return this.#turns.take(async () => {
      const { parts } = await this.#recent.catchUp(), now = Date.now();
      const recent = await this.#connection.runAndReadAll(`SELECT min(ms), max(ms) FROM ${RECENT} GROUP BY ms // 1e8`);
      const times = [...parts.flatMap(({ from, to }) => [from, to]), ...recent.convertRows(toJson).flat()]
        .filter((ms) => typeof ms === "number");
      const undated = new Set(parts.filter(({ period }) => period === UNDATED).flatMap(({ from, to }) => [from, to]));
      const plausible = times.filter((ms) => !undated.has(ms) && isPlausible(ms, now));
      const sorted = Float64Array.from(plausible.length ? plausible : times).sort();
      return sorted.length ? spanWithin([sorted[0], sorted.at(-1)!], filter) : undefined;
    });
  }

  /** Runs SQL on a copy of the events that pass, so that it has the same columns as on the files that they came in. */
  async query(filter: Filter, text: string, allowance?: Allowance): Promise<Table> {
    const files = new LogFiles([], placesWith({}), new Omissions()), store = await FileStore.open(files);
    try {
      await this.#run(filter, () => "SELECT event FROM events", async (select, values) => {
        const folder = mkdtempSync(join(files.scratch.path, "copy-"));
        const packed = "COMPRESSION zstd, PER_THREAD_OUTPUT, FILE_EXTENSION 'jsonl.zst'";
        await this.#connection.run(copyLines(select, folder, packed), values);
        for (const name of readdirSync(folder)) files.adopt(join(folder, name));
      });
      return await store.query(EVERYTHING, text, allowance);
    } finally {
      if (allowance) store.close();
      else this.#copies.push(store);
    }
  }

  close(): void {
    for (const store of this.#copies) store.close();
    this.#recent.close();
    this.#connection.closeSync();
    this.#scratch.remove();
  }

  #run<Result>(filter: Filter, query: Query, execute: Execute<Result>, sieve?: Query): Promise<Result> {
    return this.#turns.take(async () => {
      for (let attempt = 1;; attempt++) {
        const manifest = await this.#recent.catchUp();
        try {
          return await execute(...selectFromParts(this.#folder, manifest.parts, RECENT, filter, query, sieve));
        } catch (error) {
          const gone = this.#goneFrom(manifest, filter);
          if (gone && attempt < MOST_ATTEMPTS) await setTimeout(PAUSE_MS);
          else if ((error as Error).message.startsWith("Out of Memory") && this.#isFrugal) {
            // Not all can be spilled, and an answer is worth more than the limit.
            this.#isFrugal = false;
            await liftMemoryLimit(this.#connection);
          } else if (error instanceof UserError) throw error;
          else {
            const cause = gone ? `${gone} is missing` : (error as Error).message.split("\n")[0];
            throw new UserError(`the store could not be read: ${cause}`, { cause: error });
          }
        }
      }
    });
  }

  #goneFrom({ parts }: Manifest, filter: Filter): string | undefined {
    return partsFor(parts, filter).map((part) => pathOfPart(this.#folder, part)).find((path) => !existsSync(path));
  }
}
