import query, { firstRows, type Rows } from "../catalog/query.ts";
import { csvLine } from "../render/csv.ts";
import { count } from "../render/quantities.ts";
import { drained, print, tell, toJson } from "../render/terminal.ts";
import type { Table } from "../store/store.ts";
import { UserError } from "../user_error.ts";
import type { Flags } from "./ask.ts";
import { Inputs } from "./inputs.ts";

/** Streams the rows as one JSON array, a row to a line. */
async function printJson({ columns, rows }: Table): Promise<void> {
  let held = "[";
  for await (const row of rows) {
    print(held === "[" ? held : `${held},`);
    held = toJson(Object.fromEntries(columns.map((name, index) => [name, row[index]])));
    await drained();
  }
  print(held, "]");
}

async function printCsv({ columns, rows }: Table): Promise<void> {
  print(csvLine(columns));
  for await (const row of rows) {
    print(csvLine(row));
    await drained();
  }
}

/** A server holds an answer in memory. */
const MOST_ROWS_OF_A_SERVER = 100_000;

/** On files the SQL is the user's own, so it is not confined, and its answer may be of any size. */
export async function queryCommand(sql: string, args: string[], flags: Flags & { limit: number }): Promise<void> {
  const inputs = new Inputs(args, flags), isWhole = flags.json || flags.csv;
  async function show(table: Table): Promise<void> {
    table.notes?.forEach(tell);
    if (isWhole) return await (flags.json ? printJson : printCsv)(table);
    print(query.lines(await firstRows(table, flags.limit), { sql, limit: flags.limit }).join("\n"));
  }
  if (!await inputs.server()) {
    return await inputs.ask(async ({ store, filter }) => show(await store.query(filter, sql)));
  }
  const answer = await inputs.answer("query", {
    sql,
    limit: isWhole ? MOST_ROWS_OF_A_SERVER : flags.limit + 1,
  }) as Rows;
  if (isWhole && answer.isCut) {
    throw new UserError(`a server gives ${count(MOST_ROWS_OF_A_SERVER)} rows at most. Add a LIMIT, or ask its folder`);
  }
  await show(answer);
}
