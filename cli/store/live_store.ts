import { statSync, writeFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import { filterSql } from "../filter/sql.ts";
import { EVERYTHING, type Filter } from "../filter/tree.ts";
import { type Reading, readSource } from "../input/event_reader.ts";
import type { Places } from "../input/field_names.ts";
import { follow } from "../input/follow.ts";
import { offsetAfterLines } from "../input/line_offset.ts";
import { Omissions } from "../input/omissions.ts";
import { arePipes, expand } from "../input/sources.ts";
import { commonFieldsOf, type Shape } from "./common_fields.ts";
import type { Allowance } from "./confined_sql.ts";
import { openDuckDb, scanWith, toJson } from "./duckdb.ts";
import { copyLines, duckdbSql, fileList, newProjection, selectEvents, withCommonFields } from "./duckdb_sql.ts";
import { EventLines } from "./event_lines.ts";
import { FileStore } from "./file_store.ts";
import { LogFiles, nativeSpan } from "./log_files.ts";
import { Scratch } from "../scratch.ts";
import { Turns } from "../turns.ts";
import { type Answerer, type BatchReader, type Query, type Row, spanOf, type Table } from "./store.ts";

const STORE_EVERY_MS = 200;
const MOST_WAITING = 20_000;

/** Reads the sources once into a table, and adds to it as they grow, so that one question after another is quick. */
export class LiveStore implements Answerer {
  /** Goes up whenever events have been added. */
  version = 0;
  readonly #scratch: Scratch;
  readonly #connection: DuckDBConnection;
  readonly #places: Places;
  readonly #waiting = new EventLines(false);
  /** The connection runs one thing at a time. */
  readonly #turns = new Turns();
  /** The fields that are columns too. The first events settle them. */
  #common: Shape = {};
  /** What the variable `chosen` was set for. */
  #chosenFor = "";

  static async open(places: Places): Promise<LiveStore> {
    const scratch = new Scratch();
    const connection = await openDuckDb(scratch, Math.round(totalmem() / 4e6));
    const store = new LiveStore(scratch, connection, places);
    await store.#fitTableTo(store.#write(new ArrayBuffer(0)));
    return store;
  }

  private constructor(scratch: Scratch, connection: DuckDBConnection, places: Places) {
    this.#scratch = scratch;
    this.#connection = connection;
    this.#places = places;
  }

  /** Reads for as long as more can come. `onCaughtUp` is called once what was there at the start has been stored. */
  async read(args: string[], omissions: Omissions, onCaughtUp: () => void): Promise<void> {
    const reading: Reading = {
      places: this.#places,
      omissions,
      onEvent: this.#waiting.add,
      onPiece: () => this.#waiting.count >= MOST_WAITING ? this.#store() : undefined,
    };
    const storeLater = (): Promise<void> => this.#store().catch((error) => omissions.note("a batch", error.message));
    setInterval(storeLater, STORE_EVERY_MS).unref();
    if (arePipes(args)) {
      onCaughtUp();
      for (const source of expand(args)) await readSource(source, reading);
      return;
    }
    const offsets = new Map<number, number>();
    for (const path of expand(args, true).filter(nativeSpan)) await this.#loadNative(path, offsets);
    let caughtUp: Promise<void> | undefined;
    await follow(args, reading, {
      lastBytes: Infinity,
      offsets,
      onCaughtUp: () => !!(caughtUp ??= storeLater().then(onCaughtUp)),
    });
  }

  rows(filter: Filter, query: Query): Promise<Row[]> {
    return this.#turns.take(async () =>
      (await this.#connection.runAndReadAll(...await this.#statement(filter, query))).convertRowObjects(toJson)
    );
  }

  scan<Result>(filter: Filter, query: Query, read: BatchReader<Result>): Promise<Result> {
    return this.#turns.take(async () => scanWith(this.#connection, ...await this.#statement(filter, query), read));
  }

  async #statement(filter: Filter, query: Query): Promise<[text: string, parameters: Record<string, string>]> {
    const projection = newProjection();
    const sql = duckdbSql(projection);
    // A filter that names a field is remembered, so only the query adds to the projection.
    const events = `SELECT * FROM kept WHERE ${await this.#remembered(filter) ?? filterSql(filter, sql)}`;
    const body = query(sql);
    return [`WITH events AS (${projection.over(events)}) ${body}`, sql.parameters];
  }

  span(filter: Filter): Promise<[number, number] | undefined> {
    return spanOf(this, filter);
  }

  /** Runs SQL on a copy of the events that pass, in a database of its own, since confining one cannot be undone. */
  async query(filter: Filter, text: string, allowance: Allowance): Promise<Table> {
    const scratch = new Scratch();
    const path = join(scratch.path, "events.jsonl");
    let store;
    try {
      const sql = duckdbSql();
      const copy = copyLines(`SELECT event FROM kept WHERE ${filterSql(filter, sql)}`, path);
      await this.#turns.take(() => this.#connection.run(copy, sql.parameters));
      const files = new LogFiles([], this.#places, new Omissions());
      files.adopt(path);
      store = await FileStore.open(files);
      return await store.query(EVERYTHING, text, allowance);
    } finally {
      store?.close();
      scratch.remove();
    }
  }

  /** A filter that looks into each event's JSON is slow, and several queries in a row use the same one. */
  async #remembered(filter: Filter): Promise<string | undefined> {
    const sql = duckdbSql();
    const condition = filterSql(filter, sql);
    if (!/\bevent\b/.test(condition)) return;
    const key = JSON.stringify([condition, sql.parameters, this.version]);
    if (key !== this.#chosenFor) {
      await this.#choose(filter);
      this.#chosenFor = key;
    }
    return "get_bit(getvariable('chosen'), rowid::INTEGER) = 1";
  }

  /** Sets a bit for each row that passes. A table of their ids would have to be hashed anew for every query. */
  async #choose(filter: Filter): Promise<void> {
    const [[lastRow]] = (await this.#connection.runAndReadAll("SELECT coalesce(max(rowid), 0) FROM kept")).getRows();
    const sql = duckdbSql(this.#common);
    await this.#connection.run(
      `SET VARIABLE chosen = (SELECT bitstring_agg(rowid, 0, ${lastRow}) FROM kept WHERE ${filterSql(filter, sql)})`,
      sql.parameters,
    );
  }

  /** Has DuckDB read a file of wide's own, which is many times as fast, and notes how far it came. */
  #loadNative(path: string, offsets: Map<number, number>): Promise<void> {
    return this.#turns.take(async () => {
      // It may have gone meanwhile, which the load will meet too.
      await this.#fitTableTo(path).catch(() => {});
      await this.#connection.run("BEGIN");
      try {
        const before = statSync(path);
        const count = await this.#load(path, true);
        const offset = statSync(path).size === before.size ? before.size : offsetAfterLines(path, count);
        if (statSync(path).ino !== before.ino || offsets.has(before.ino)) throw new Error("It has been rotated");
        await this.#connection.run("COMMIT");
        offsets.set(before.ino, offset);
      } catch {
        // The reader takes it from its start, and can say what is wrong with a line.
        await this.#connection.run("ROLLBACK");
      }
    });
  }

  #store(): Promise<void> {
    return this.#turns.take(async () => {
      if (!this.#waiting.count) return;
      const path = this.#write(this.#waiting.take().memory);
      await this.#fitTableTo(path);
      await this.#load(path, false);
    });
  }

  #write(memory: ArrayBuffer): string {
    const path = join(this.#scratch.path, "batch.jsonl");
    writeFileSync(path, new Uint8Array(memory));
    return path;
  }

  /** Until there are events, makes the table anew with the columns that suit this file's. */
  async #fitTableTo(path: string): Promise<void> {
    if (this.version > 0) return;
    const [sql, common] = [duckdbSql(), commonFieldsOf(path)];
    const events = withCommonFields(selectEvents(fileList(sql, [path]), true, false), common);
    await this.#connection.run(`CREATE OR REPLACE TABLE kept AS ${events} LIMIT 0`, sql.parameters);
    this.#common = common;
  }

  async #load(path: string, isStrict: boolean): Promise<number> {
    const sql = duckdbSql();
    const events = withCommonFields(selectEvents(fileList(sql, [path]), true, isStrict), this.#common);
    const { rowsChanged } = await this.#connection.run(`INSERT INTO kept ${events}`, sql.parameters);
    this.version++;
    return rowsChanged;
  }
}
