import { join } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import { filterSql } from "../filter/sql.ts";
import { type Filter, isEverything } from "../filter/tree.ts";
import { showProgress } from "../render/terminal.ts";
import { UserError } from "../user_error.ts";
import { columnsOf, takesAll } from "./column_types.ts";
import { type Allowance, confine, selectWithin } from "./confined_sql.ts";
import { liftMemoryLimit, openDuckDb, rowsOf, scanWith, toJson } from "./duckdb.ts";
import { copyLines, duckdbSql, fileList, newProjection, NO_EVENT, selectEvents, selectNarrow } from "./duckdb_sql.ts";
import { EventPicker, isOnColumns } from "./event_picker.ts";
import type { LogFiles } from "./log_files.ts";
import { namesOfLongIntegers } from "./long_integers.ts";
import { placeOfError, weightingOf } from "./sql_advice.ts";
import {
  type BatchReader,
  type Query,
  type Row,
  type ScanOptions,
  spanWithin,
  type Store,
  type Table,
} from "./store.ts";

const SAMPLED_EVENTS = 20_000;
/** Past this DuckDB spills to disk. */
const MEMORY_MB = 320;

/** Empty if there are no names. */
const noteOn = (names: string[], text: string): string =>
  names.length ? `${text}: ${names.map((name) => JSON.stringify(name)).join(", ")}` : "";

/** Answers from files, on DuckDB. */
export class FileStore implements Store {
  readonly #files: LogFiles;
  readonly #connection: DuckDBConnection;
  readonly #picker: EventPicker;
  /** Whether the limit is still `MEMORY_MB`. */
  #isFrugal = true;

  static async open(files: LogFiles): Promise<FileStore> {
    return new FileStore(files, await openDuckDb(files.scratch, MEMORY_MB));
  }

  private constructor(files: LogFiles, connection: DuckDBConnection) {
    this.#files = files;
    this.#connection = connection;
    this.#picker = new EventPicker(files, connection);
  }

  async rows(filter: Filter, query: Query): Promise<Row[]> {
    const result = await this.#run(filter, query, (text, values) => this.#connection.runAndReadAll(text, values));
    return result.convertRowObjects(toJson);
  }

  scan<Result>(filter: Filter, query: Query, read: BatchReader<Result>, { sieve }: ScanOptions = {}): Promise<Result> {
    return this.#run(filter, query, (text, values) => scanWith(this.#connection, text, values, read), sieve);
  }

  async span(filter: Filter): Promise<[number, number] | undefined> {
    if (this.#files.hasForeign) {
      // Their times show only in a conversion, so it is the one that this filter will need.
      const hasRows = isOnColumns(filter) && await this.#files.rows();
      if (!hasRows) await this.#picker.filesFor(filter);
    }
    const { from, to } = this.#files;
    return from <= to ? spanWithin([from, to], filter) : undefined;
  }

  /** With an `allowance` the SQL can only read these logs, and so can this store from then on. */
  async query(filter: Filter, text: string, allowance?: Allowance): Promise<Table> {
    let filtered: string | undefined;
    if (!isEverything(filter)) {
      filtered = join(this.#files.scratch.path, "filtered.jsonl");
      await this.#run(
        filter,
        () => "SELECT event FROM events",
        (select, values) => this.#connection.run(copyLines(select, filtered!), values),
      );
    }
    this.#isFrugal = false;
    await (allowance ? confine(this.#connection, this.#files) : liftMemoryLimit(this.#connection));
    // Finding every field takes ten times as long as a query, so it is done only for one that fails without.
    for (let sample = SAMPLED_EVENTS;; sample = Infinity) {
      const { isSampled, leftOut, rounded, weighting } = await this.#defineView(filter, sample, filtered, text);
      const notes = [leftOut, rounded, weighting].filter(Boolean);
      if (isSampled && takesAll(text)) {
        notes.push(
          `the columns are those of ${sample} of the events. Any other field is found when the query names it`,
        );
      }
      try {
        if (allowance) return { ...await selectWithin(this.#connection, text, allowance), notes };
        const result = await this.#connection.run(text);
        return { columns: result.deduplicatedColumnNames(), rows: rowsOf(result), notes };
      } catch (error) {
        const message = (error as Error).message.replace("Failed to extract statements: ", "");
        if (!isSampled || error instanceof UserError || /^(Parser|Permission|Out of Memory)/.test(message)) {
          const cause = message.split("\n\n")[0].replaceAll("\n", " ") + placeOfError(message, text);
          // The column that was not found may be one that was left out.
          throw new UserError(leftOut && message.startsWith("Binder") ? `${cause} (${leftOut})` : cause);
        }
      }
    }
  }

  /** Defines `events` by the shapes of so many events. Says whether there may be more, and what it lacks or rounds. */
  async #defineView(
    filter: Filter,
    sample: number,
    filtered: string | undefined,
    query: string,
  ): Promise<{ isSampled: boolean; leftOut: string; rounded: string; weighting: string }> {
    const shapes = await this.rows(
      filter,
      () =>
        `SELECT CAST(json_structure(event) AS VARCHAR) AS structure, count(*) AS records
        FROM (SELECT event FROM events ${sample < Infinity ? `LIMIT ${sample}` : ""}) GROUP BY 1 ORDER BY 2 DESC, 1`,
    );
    const isSampled = shapes.reduce((sum, { records }) => sum + records, 0) === sample;
    const structures = shapes.map(({ structure }) => JSON.parse(structure));
    const { leftOut, numbers } = columnsOf(structures, "BIGINT", query);
    const longNames = numbers.length && this.#files.native.length ? await namesOfLongIntegers(this, filter) : undefined;
    const long = numbers.filter(({ name }) => longNames?.has(JSON.stringify(name).slice(1, -1)));
    // Only a double holds a fraction that the sample missed, and no double holds a long integer.
    if (isSampled && long.length) return await this.#defineView(filter, Infinity, filtered, query);
    const { columns } = columnsOf(structures, isSampled ? "DOUBLE" : long.length ? "HUGEINT" : "BIGINT", query);
    const rounded = long.filter(({ isDouble }) => isDouble).map(({ name }) => name);
    const weighting = await weightingOf(this, filter, query, structures);

    const sql = duckdbSql();
    const files = fileList(sql, filtered ? [filtered] : [...this.#files.native, ...this.#files.converted]);
    await this.#connection.run(`SET VARIABLE files = ${files}`, sql.parameters);
    await this.#connection.run(
      `RESET disabled_optimizers; SET TimeZone = 'UTC'; CREATE OR REPLACE TEMP VIEW events AS
      SELECT *${weighting.column} FROM read_ndjson(getvariable('files'), columns = ${columns}, hive_partitioning = false)
      WHERE CASE WHEN wide = 1 THEN true ELSE error('${NO_EVENT}') END`,
    );
    return {
      isSampled,
      weighting: weighting.note,
      leftOut: noteOn(leftOut, "these fields cannot be columns"),
      rounded: noteOn(rounded, "these fields are read as doubles, which rounds their integers past 2^53"),
    };
  }

  close(): void {
    this.#connection.closeSync();
    this.#files.close();
  }

  /** Tries the native files as they are, and converts those that a query trips over. */
  async #run<Result>(
    filter: Filter,
    query: Query,
    execute: (text: string, parameters: Record<string, string>) => Promise<Result>,
    sieve?: Query,
  ): Promise<Result> {
    const files = this.#files;
    const projection = newProjection();
    const sql = duckdbSql(projection);
    const condition = filterSql(filter, sql), body = query(sql);
    const isWhole = /\bevent\b/.test(condition + body);
    const scans: string[] = [];
    if (files.native.length) {
      scans.push(
        selectEvents(fileList(sql, files.native), isWhole, true, projection, isWhole ? sieve?.(sql) : undefined),
      );
    }
    if (files.hasForeign) {
      const rows = !isWhole && projection.isEmpty && await files.rows();
      const list = fileList(sql, rows || await this.#picker.filesFor(filter));
      scans.push(rows ? selectNarrow(list) : selectEvents(list, isWhole, false, projection));
    }
    const progress = setInterval(
      () => showProgress(`Reading… ${Math.max(Math.round(this.#connection.progress.percentage), 0)}%`),
      200,
    );
    try {
      const events = `SELECT * FROM (${scans.join(" UNION ALL BY NAME ")}) WHERE ${condition}`;
      return await execute(`WITH events AS (${events}) ${body}`, sql.parameters);
    } catch (error) {
      const { message } = error as Error;
      const isBadLine = message.includes(NO_EVENT) || /^(Invalid Input|Conversion) Error/.test(message);
      if (message.startsWith("Out of Memory") && this.#isFrugal) {
        // Values of several megabytes cannot be spilled, and an answer is worth more than the limit.
        this.#isFrugal = false;
        await liftMemoryLimit(this.#connection);
      } else if (isBadLine && files.native.length) {
        const named = files.native.filter((file) => message.includes(`"${file}"`));
        files.distrust(named.length ? named : files.native);
      } else throw new UserError(`the logs could not be read: ${message.split("\n")[0]}`, { cause: error });
    } finally {
      clearInterval(progress);
    }
    return await this.#run(filter, query, execute, sieve);
  }
}
