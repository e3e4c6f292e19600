/**
 * Has DuckDB make Parquet files of events.
 *
 * @module
 */
import { chmodSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import { PRIVATE_FILE } from "../../core/drains/files/file_system.ts";
import { randomHex } from "../../core/host/ids.ts";
import { FAILED, routeSql } from "../filter/sql.ts";
import { openDuckDb, toJson } from "../store/duckdb.ts";
import { copyLines, duckdbSql, fileList, newProjection, selectEvents } from "../store/duckdb_sql.ts";
import { literal } from "../store/projection.ts";
import type { Row } from "../store/store.ts";
import { columnOf, IDS, LISTED_ROUTE, PLAIN_COLUMNS } from "./columns.ts";
import { syncFile, syncFolder } from "./durable.ts";
import { frequentFields, OF_FAILURES } from "./frequent_fields.ts";
import { DRAFTS, EARLIEST_MS, type Layout, MOST_AHEAD_MS, type Part, PARTS, pathOfPart, UNDATED } from "./manifest.ts";

const MEMORY_MB = 384;
const SAMPLE = 5000;
const MOST_NAMES = 300;
/** Events of more days than this are filed by month, so that a few stray ones cannot make thousands of files. */
const MOST_DAYS = 31;

/** To read one event is to unpack its row group. Higher levels of zstd gain 2%, and take four times as long. */
const PARQUET = "FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL 1, ROW_GROUP_SIZE 16384, " +
  "DICTIONARY_SIZE_LIMIT 8192, WRITE_BLOOM_FILTER false";

/** Writes parts, which count only once a manifest lists them. */
export class PartWriter {
  readonly #folder: string;
  readonly #connection: DuckDBConnection;

  static async open(folder: string, threads: number): Promise<PartWriter> {
    const connection = await openDuckDb({ path: join(folder, DRAFTS) }, MEMORY_MB);
    await connection.run(`SET threads = ${threads}`);
    return new PartWriter(folder, connection);
  }

  private constructor(folder: string, connection: DuckDBConnection) {
    this.#folder = folder;
    this.#connection = connection;
  }

  /** The parts for the events of a journal, or of any file of events. */
  async write(path: string, arrived: number): Promise<Part[]> {
    const parts: Part[] = [];
    try {
      const { frequent, ofFailures } = await this.#load(path, arrived);
      const [{ days }] = await this.#rows("SELECT count(DISTINCT day) AS days FROM incoming");
      const period = `coalesce(left(day, ${days > MOST_DAYS ? 7 : 10}), '${UNDATED}')`;
      const groups = await this.#rows(
        `SELECT ${period} AS period, failed AS "hasFailures", count(*) AS events, sum(strlen(event) + 1) AS "rawBytes",
          min(ms) AS "from", max(ms) AS "to" FROM incoming GROUP BY 1, 2 ORDER BY 1, 2`,
      );
      for (const group of groups as Part[]) {
        const rows = `FROM incoming WHERE ${period} = '${group.period}' AND failed = ${group.hasFailures}`;
        const columns = group.hasFailures ? ofFailures : frequent;
        parts.push(await this.#writePart({ ...group, arrived, layout: await this.#layoutOf(rows, columns) }, rows));
      }
      await syncFolder(join(this.#folder, PARTS));
      return parts;
    } catch (error) {
      for (const part of parts) rmSync(pathOfPart(this.#folder, part), { force: true });
      throw error;
    } finally {
      await this.#connection.run("DROP TABLE IF EXISTS incoming");
    }
  }

  /** The parts that can take the place of some, without their events from before a time. */
  async rewrite(parts: Part[], from?: number): Promise<Part[]> {
    const sql = duckdbSql(), path = join(this.#folder, DRAFTS, "rewritten.ndjson");
    const files = fileList(sql, parts.map((part) => pathOfPart(this.#folder, part)));
    const select = `SELECT event FROM read_parquet(${files}, hive_partitioning = false)`;
    try {
      await this.#connection.run(copyLines(`${select} WHERE ${from ? `ms >= ${from}` : true}`, path), sql.parameters);
      return await this.write(path, Math.max(...parts.map(({ arrived }) => arrived)));
    } finally {
      rmSync(path, { force: true });
    }
  }

  close(): void {
    this.#connection.closeSync();
  }

  /** Fills the table `incoming`, and gives the fields that are to be columns of a part, and of one of failures. */
  async #load(path: string, arrived: number): Promise<{ frequent: string[]; ofFailures: string[] }> {
    const projection = newProjection(), sql = duckdbSql(projection);
    const files = fileList(sql, [path]), isEvent = "NOT starts_with(event, '[')";
    const sample = await this.#rows(
      `SELECT event FROM (SELECT json::VARCHAR AS event FROM read_ndjson_objects(${files}, hive_partitioning = false))
      WHERE ${isEvent} AND strlen(event) < 20000 LIMIT ${SAMPLE}`,
      sql.parameters,
    );
    // Of two fields that clash, as `a` does with `a.b` or with `A`, the projection takes the first.
    const frequent = frequentFields(sample.map(({ event }) => JSON.parse(event)));
    const fields = [...new Set([...OF_FAILURES, ...frequent])]
      .map((field) => [field, projection.column(field.split("."), "VARCHAR")]).filter(([, value]) => value);
    await this.#connection.run(
      `CREATE TEMP TABLE incoming AS SELECT event, ${PLAIN_COLUMNS}, ${IDS} AS ids, ${FAILED} AS failed,
        ${routeSql(sql)} AS ${LISTED_ROUTE},
        CASE WHEN ms BETWEEN ${EARLIEST_MS} AND ${arrived + MOST_AHEAD_MS} THEN epoch_ms(ms)::DATE::VARCHAR END AS day
        ${fields.map(([field, value]) => `, ${value} AS ${columnOf(field!)}`).join("")}
      FROM (${selectEvents(files, true, false, projection, isEvent)})`,
      sql.parameters,
    );
    const ofFailures = fields.map(([field]) => field!);
    return { frequent: ofFailures.filter((field) => frequent.includes(field)), ofFailures };
  }

  async #layoutOf(rows: string, columns: string[]): Promise<Layout> {
    const found = await this.#rows(`SELECT DISTINCT unnest(json_keys(event)) AS name ${rows} LIMIT ${MOST_NAMES + 1}`);
    const names: string[] = found.map(({ name }) => name).sort();
    return {
      columns,
      names: names.length > MOST_NAMES || names.some(({ length }) => length > 256) ? undefined : names,
    };
  }

  async #writePart(unnamed: Omit<Part, "name" | "bytes">, rows: string): Promise<Part> {
    const name = `${unnamed.hasFailures ? "failed" : "ok"}-${randomHex(16)}.parquet`;
    const draft = join(this.#folder, DRAFTS, name), path = pathOfPart(this.#folder, { ...unnamed, name });
    const columns = ["event", PLAIN_COLUMNS, LISTED_ROUTE, "ids", ...unnamed.layout.columns.map(columnOf)].join(", ");
    try {
      await this.#connection.run(
        `SET preserve_insertion_order = true;
        COPY (SELECT ${columns} ${rows} ORDER BY ms) TO ${literal(draft)} (${PARQUET});
        SET preserve_insertion_order = false`,
      );
      chmodSync(draft, PRIVATE_FILE);
      await syncFile(draft);
      mkdirSync(dirname(path), { recursive: true });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
    await syncFolder(dirname(path));
    return { ...unnamed, name, bytes: statSync(path).size };
  }

  async #rows(select: string, parameters?: Record<string, string>): Promise<Row[]> {
    return (await this.#connection.runAndReadAll(select, parameters)).convertRowObjects(toJson);
  }
}
