import process from "node:process";
import { clickhouseTable } from "../../core/drains/clickhouse.ts";
import { basicAuthorization } from "../../core/drains/network/endpoint.ts";
import { messageOf } from "../../core/host/warn.ts";
import { filterSql } from "../filter/sql.ts";
import type { Filter } from "../filter/tree.ts";
import { UserError } from "../user_error.ts";
import { batchesIn, failureIn, tableIn } from "./clickhouse_answers.ts";
import { clickhouseSql } from "./clickhouse_sql.ts";
import { type BatchReader, type Query, type Row, spanOf, type Store, type Table } from "./store.ts";

const text = (...path: string[]): string => `JSONExtractString(event, '${path.join("', '")}') AS ${path.at(-1)}`;
const OWN = "timestamp, level, service, request_id, outcome, duration_ms, event";
const COLUMNS = `${OWN}, method, route, status, toUnixTimestamp64Milli(timestamp) AS ms, sample_weight AS weight,
  JSONHas(event, 'error') AS has_error, ${text("trace_id")}, ${text("operation")}, ${text("http", "path")}`;

const tuple = (name: string, ...members: string[]): string =>
  `JSONExtract(event, '${name}', 'Tuple(${
    members.map((member) => `${member} Nullable(${member === "status" ? "Int32" : "String"})`).join(", ")
  })') AS ${name}`;
const USER_COLUMNS = `${OWN}, trace_id, operation, weight AS sample_weight, ${text("message")},
  ${tuple("http", "method", "path", "route", "status")}, ${tuple("error", "name", "message", "code", "why", "fix")}`;

const INSERT_MS = 30_000;

/** Answers from the table of `clickhouseDrain`, inside ClickHouse. */
export class ClickhouseStore implements Store {
  readonly #url: URL;
  readonly #table: string;
  readonly #headers: Record<string, string> = {};

  constructor(address: string, table: string, flag = "--from") {
    if (!URL.canParse(address) || !/^https?:/.test(address)) {
      throw new UserError(`${flag} must be a URL such as http://localhost:8123`);
    }
    if (!/^[a-z_]\w*(\.[a-z_]\w*)?$/i.test(table)) {
      throw new UserError("--table must be a name of letters, digits and _");
    }
    const url = this.#url = new URL(address);
    const { CLICKHOUSE_USER, CLICKHOUSE_PASSWORD = "", CLICKHOUSE_DATABASE } = process.env;
    const [user, password] = [
      decodeURIComponent(url.username) || CLICKHOUSE_USER,
      decodeURIComponent(url.password) || CLICKHOUSE_PASSWORD,
    ];
    if (user || password) this.#headers.authorization = basicAuthorization(user ?? "default", password);
    if (CLICKHOUSE_DATABASE && !url.searchParams.has("database")) url.searchParams.set("database", CLICKHOUSE_DATABASE);
    url.username = url.password = "";
    this.#table = table;
  }

  async rows(filter: Filter, query: Query): Promise<Row[]> {
    const { columns, rows } = await tableIn(await this.#ask(filter, query, "JSONCompact"));
    return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
  }

  async scan<Result>(filter: Filter, query: Query, read: BatchReader<Result>): Promise<Result> {
    return await read(batchesIn(await this.#ask(filter, query, "JSONCompactEachRow")));
  }

  span(filter: Filter): Promise<[number, number] | undefined> {
    return spanOf(this, filter);
  }

  async query(filter: Filter, text: string): Promise<Table> {
    // The user's own WITH joins this one.
    const body = text.replace(/;\s*$/, "").replace(/^\s*WITH\b/i, ",");
    const columns = /\bweight\b/.test(text) ? `${USER_COLUMNS}, weight` : USER_COLUMNS;
    return await tableIn(await this.#ask(filter, () => body, "JSONCompact", columns));
  }

  /** Adds lines of events, unless the table has taken some with this token before. */
  async insert(lines: Uint8Array<ArrayBuffer>, token: string): Promise<void> {
    const response = await this.#post(lines, {
      query: `INSERT INTO ${this.#table} (event) FORMAT LineAsString`,
      insert_deduplication_token: token,
      // The token is only known to hold for inserts that are not asynchronous.
      async_insert: "0",
      // A batch may be of any number of months.
      max_partitions_per_insert_block: "0",
    }, AbortSignal.timeout(INSERT_MS));
    // An insert can fail after the 200 has gone out.
    const text = await response.text();
    if (text.includes("Exception")) throw failureIn(response, text);
  }

  /** Makes the table of `clickhouseTable`, if there is none. A user who may only insert can use one that is there. */
  async createTable(): Promise<void> {
    const signal = AbortSignal.timeout(INSERT_MS);
    const exists = await this.#post(`EXISTS TABLE ${this.#table}`, { default_format: "TSV" }, signal);
    if ((await exists.text()).trim() === "1") return;
    const statement = clickhouseTable().replace(/(?<=NOT EXISTS )\w+/, this.#table);
    await (await this.#post(statement, { default_format: "TSV" }, signal)).text();
  }

  close(): void {}

  /** It changes no setting, which a user with `readonly = 1` may not do. Neither parameter here is one. */
  #ask(filter: Filter, query: Query, format: string, columns = "*"): Promise<Response> {
    const sql = clickhouseSql();
    const events = `SELECT * FROM (SELECT ${COLUMNS} FROM ${this.#table}) WHERE ${filterSql(filter, sql)}`;
    const body = `WITH events AS (SELECT ${columns} FROM (${events})) ${query(sql)}`;
    return this.#post(body, { ...sql.parameters, default_format: format });
  }

  async #post(
    body: string | Uint8Array<ArrayBuffer>,
    parameters: Record<string, string>,
    signal?: AbortSignal,
  ): Promise<Response> {
    const url = new URL(this.#url);
    for (const [name, value] of Object.entries({ ...parameters, wait_end_of_query: "1" })) {
      url.searchParams.set(name, value);
    }
    const request = { method: "POST", headers: this.#headers, body, redirect: "error", signal } as const;
    const response = await fetch(url, request).catch(
      (error) => {
        throw new UserError(
          `ClickHouse at ${url.origin} cannot be reached: ${messageOf(error).replaceAll(url.href, url.origin)}`,
        );
      },
    );
    if (!response.ok) throw failureIn(response, await response.text());
    return response;
  }
}
