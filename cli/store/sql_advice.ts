/**
 * What helps a user's own SQL to be right: the column `weight`, a word on sampling, and the place of an error.
 *
 * @module
 */
import { filterSql } from "../filter/sql.ts";
import { type Filter, has } from "../filter/tree.ts";
import type { Answerer } from "./store.ts";

const WEIGHT = "coalesce(sample_weight, 1)";
const AGGREGATES = /\b(count|count_if|countif|sum|avg|mean|median|quantile\w*|approx_quantile)\s*\(/i;

/**
 * What to add to the select list of `events`, and what to tell the user. Only a query that names `weight` gets it, so
 * `SELECT *` gives the events as they were written. An application's own field of that name stays what it is.
 *
 * @param structures The shapes of some of the events.
 */
export async function weightingOf(
  store: Answerer,
  filter: Filter,
  query: string,
  structures: object[],
): Promise<{ column: string; note: string }> {
  const names = new Set(structures.flatMap(Object.keys).map((name) => name.toLowerCase()));
  if (!/(?<![.\w])weight\b/i.test(query)) {
    const isBiased = names.has("sample_weight") && AGGREGATES.test(query) && !/sample_weight/i.test(query);
    const sum = `sum(${names.has("weight") ? WEIGHT : "weight"})`;
    return {
      column: "",
      note: isBiased ? `these events are sampled, so plain counts and rates are wrong. Count with ${sum}` : "",
    };
  }
  const isOwn = names.has("weight") ||
    (await store.rows(filter, (sql) => `SELECT 1 FROM events WHERE ${filterSql(has("weight"), sql)} LIMIT 1`)).length;
  if (!isOwn) return { column: `, ${WEIGHT} AS weight`, note: "" };
  const note = `weight is these events' own field. How many events each one stands for is ${WEIGHT}`;
  return { column: "", note: names.has("sample_weight") ? note : "" };
}

/** Such as ` (line 2, column 8)`, from the excerpt and the caret that DuckDB puts under an error. It may be empty. */
export function placeOfError(message: string, query: string): string {
  const [, label, line, excerpt, indent] = /^(LINE (\d+): (?:\.\.\.)?)(.*?)(?:\.\.\.)?\n( *)\^/m.exec(message) ?? [];
  const start = label ? query.split(/\r\n?|\n/)[Number(line) - 1]?.indexOf(excerpt) ?? -1 : -1;
  return start < 0 ? "" : ` (line ${line}, column ${start + indent.length - label.length + 1})`;
}
