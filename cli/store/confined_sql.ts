/**
 * Runs SQL that does not come from the user's own hands: an agent's, or a page's.
 *
 * @module
 */
import { type DuckDBConnection, StatementType } from "@duckdb/node-api";
import { UserError } from "../user_error.ts";
import { rowsOf } from "./duckdb.ts";
import { asGlob, duckdbSql } from "./duckdb_sql.ts";
import type { LogFiles } from "./log_files.ts";
import type { Table } from "./store.ts";

/** How much a confined query may take. */
export interface Allowance {
  rows: number;
  seconds: number;
  /** Stops it sooner, once nobody waits for the answer. */
  signal?: AbortSignal;
}

/** Shuts a database off from every file but these logs, from the network and from extensions. It cannot be undone. */
export async function confine(connection: DuckDBConnection, files: LogFiles): Promise<void> {
  const sql = duckdbSql();
  const paths = [...files.native, ...files.converted].flatMap((path) => [path, asGlob(path)]).map(sql.text);
  await connection.run(`SET VARIABLE paths = [${paths.join(", ")}]::VARCHAR[]`, sql.parameters);
  await connection.run("SET VARIABLE scratch = $1", [files.scratch.path]);
  await connection.run(
    `SET allowed_paths = getvariable('paths'); SET allowed_directories = [getvariable('scratch')];
    SET memory_limit = '1GB'; SET max_temp_directory_size = '4GB'; SET autoload_known_extensions = false;
    SET enable_external_access = false`,
  );
}

/** Runs one `SELECT`, and reads one row more than is allowed, by which the caller sees that there were more. */
export async function selectWithin(connection: DuckDBConnection, text: string, allowance: Allowance): Promise<Table> {
  const refusal = new UserError("only one SELECT statement can be run here");
  const statements = await connection.extractStatements(text);
  if (statements.count !== 1) throw refusal;
  const deadline = performance.now() + allowance.seconds * 1000;
  let stop: UserError | undefined;
  // It is repeated, since an interrupt that comes before the query has begun is lost.
  const timer = setInterval(() => {
    if (allowance.signal?.aborted) stop ??= new UserError("the query was cancelled");
    if (performance.now() > deadline) stop ??= new UserError(`the query was stopped after ${allowance.seconds} s`);
    if (stop) connection.interrupt();
  }, 50);
  try {
    const statement = await statements.prepare(0);
    if (statement.statementType !== StatementType.SELECT) throw refusal;
    const result = await statement.stream(), rows: unknown[][] = [];
    for await (const row of rowsOf(result)) if (rows.push(row) > allowance.rows) break;
    // An interrupted stream just ends.
    if (stop) throw stop;
    return { columns: result.deduplicatedColumnNames(), rows };
  } catch (error) {
    throw stop ?? error;
  } finally {
    clearInterval(timer);
  }
}
