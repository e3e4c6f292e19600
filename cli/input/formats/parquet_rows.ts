import { DuckDBInstance } from "@duckdb/node-api";
import { UserError } from "../../user_error.ts";

/** Merging into an empty object drops the columns that a row has no value in. */
const ROWS = `SELECT CAST(json_merge_patch('{}', to_json(each_row)) AS VARCHAR)
  FROM read_parquet($1, hive_partitioning = false) AS each_row`;
/** A file of a store has each event whole, beside columns that repeat parts of it. */
const EVENTS = "SELECT event FROM read_parquet($1, hive_partitioning = false)";
const IS_OF_A_STORE =
  "SELECT count(*) = 4 FROM parquet_schema($1) WHERE name IN ('event', 'ids', 'has_error', 'weight')";
const COUNT = "SELECT num_rows FROM parquet_file_metadata($1)";

/** The rows of a Parquet file as JSON, some at a time. */
export async function* rowsOf(path: string, name: string): AsyncIterable<string[]> {
  const instance = await DuckDBInstance.create(":memory:", { threads: "1", autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  try {
    await connection.run("SET TimeZone = 'UTC'");
    // DuckDB would read a `*` or a `[` in a file's name as a glob.
    const file = [path.replace(/[*?[]/g, "[$&]")];
    let left = Number((await connection.runAndReadAll(COUNT, file)).getRows()[0][0]);
    const [[isOfAStore]] = (await connection.runAndReadAll(IS_OF_A_STORE, file)).getRows();
    for await (const rows of (await connection.stream(isOfAStore ? EVENTS : ROWS, file)).yieldRows()) {
      left -= rows.length;
      if (rows.length) yield rows.flat() as string[];
    }
    // A stream that meets a damaged page just ends.
    if (left) throw new Error(`its last ${left} rows are damaged`);
  } catch (error) {
    throw new UserError(`${name} cannot be read as Parquet: ${(error as Error).message.split("\n")[0]}`);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
