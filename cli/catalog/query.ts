import type { Filter } from "../filter/tree.ts";
import { table } from "../render/figures.ts";
import { shorten } from "../render/quantities.ts";
import { paint } from "../render/terminal.ts";
import type { Allowance } from "../store/confined_sql.ts";
import type { Answerer, Table } from "../store/store.ts";
import { limit, type Question } from "./question.ts";

/** A store that can run SQL which does not come from the user's own hands. */
export interface Confined extends Answerer {
  query(filter: Filter, sql: string, allowance?: Allowance): Promise<Table>;
}

export interface Rows {
  columns: string[];
  rows: unknown[][];
  /** Whether there were more. */
  isCut: boolean;
  notes: string[];
}

const SECONDS = 30;

/** The first rows of a table. */
export async function firstRows({ columns, rows, notes = [] }: Table, most: number): Promise<Rows> {
  const first: unknown[][] = [];
  for await (const row of rows) if (first.push(row) > most) break;
  return { columns, rows: first.slice(0, most), isCut: first.length > most, notes };
}

const parameters = {
  sql: { kind: "text", isRequired: true, description: "one SELECT" },
  limit: limit(200, 50),
} as const;

/** `ask` confines the SQL. The command runs the user's own without limits, and shares the rest. */
const query: Question<typeof parameters, Rows, Confined> = {
  summary: "any SQL, over a table named events",
  advice:
    "One DuckDB SELECT over the table events, whose nested fields are columns, such as user.plan or http.status. " +
    "DESCRIBE events lists them. Count with sum(weight), since events may be sampled. It cannot write, or read anything else",
  parameters,
  ask: async ({ store, filter, signal }, { sql, limit }) =>
    firstRows(await store.query(filter, sql, { rows: limit, seconds: SECONDS, signal }), limit),
  lines({ columns, rows, isCut }) {
    const head = columns.map((name, index) =>
      rows.some((row) => typeof row[index] === "number") ? `${name}>` : `${name} `
    );
    const cellOf = (value: unknown): string =>
      shorten(typeof value === "string" ? value : value === null ? "" : JSON.stringify(value), 200);
    return [
      ...table(head, rows.map((row) => row.map(cellOf))),
      ...isCut ? [paint(`… and more than these ${rows.length} rows. Raise --limit, or use --json.`, "dim")] : [],
    ];
  },
  table: ({ columns, rows }) => [columns, ...rows],
  brief({ columns, rows, isCut, notes }) {
    const cut = isCut ? [`rows: the first ${rows.length} of more. Raise limit, or aggregate`, ...notes] : notes;
    return { ...cut.length && { cut }, columns, rows };
  },
};
export default query;
