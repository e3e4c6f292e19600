/**
 * Traffic by route or by a field's values, sorted in the database so that no row is too rare to come first.
 *
 * @module
 */
import { FAILED, groupingSql, IS_WORK, routeSql } from "../filter/sql.ts";
import { fieldNamed } from "../filter/terms.ts";
import { allOf, compare, type Filter, has, not, WORK } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";
import { UserError } from "../user_error.ts";
import type { Sorting } from "./list.ts";
import { DURATION_BIN } from "./stats.ts";

/** Counts are weighted, and percentiles are in milliseconds, within half a percent. */
export interface Part {
  /** Empty where the rows are a field's values. */
  service: string;
  /** The route or the value. It is `null` for the events that lack the field. */
  label: string | null;
  hasMethod: boolean;
  count: number;
  failures: number;
  rate: number;
  p50: number | null;
  p95: number | null;
  p99: number | null;
}

const SORTABLE = ["service", "label", "count", "failures", "rate", "p50", "p95", "p99"];

export async function breakdown(
  store: Answerer,
  filter: Filter,
  { by, sorting: { name, isDescending }, limit }: { by?: string; sorting: Sorting; limit: number },
): Promise<{ parts: Part[]; total: number }> {
  if (!SORTABLE.includes(name)) throw new UserError(`sort must be one of ${SORTABLE.join(", ")}`);
  const percentiles = [50, 95, 99].map((rank) =>
    `min(CASE WHEN below >= ${rank / 100} * timed - 1e-6 THEN longest END) AS p${rank}`
  );
  const order = name === "service" ? "owner" : name === "count" ? "weighted" : name;
  const rows = await store.rows(
    filter,
    (sql) =>
      `SELECT *, failures / weighted AS rate, count(*) OVER () AS parts FROM (
        SELECT owner, label, max(methods) AS has_method, sum(total) AS weighted, sum(failed) AS failures, ${percentiles}
        FROM (SELECT *, sum(with_time) OVER (PARTITION BY owner, label ORDER BY bin) AS below,
            sum(with_time) OVER (PARTITION BY owner, label) AS timed
          FROM (SELECT ${by ? "''" : "service"} AS owner, ${by ? groupingSql(sql, by) : routeSql(sql)} AS label,
              ${DURATION_BIN} AS bin, sum(weight) AS total, sum(CASE WHEN ${FAILED} THEN weight ELSE 0 END) AS failed,
              sum(CASE WHEN duration_ms IS NULL THEN 0 ELSE weight END) AS with_time, max(duration_ms) AS longest,
              max(CASE WHEN method = '' THEN 0 ELSE 1 END) AS methods
            FROM events WHERE ${by ? "true" : IS_WORK} GROUP BY owner, label, bin))
        GROUP BY owner, label)
      ORDER BY ${order} ${isDescending ? "DESC" : "ASC"} NULLS LAST, weighted DESC, owner, label LIMIT ${limit}`,
  );
  return {
    total: rows[0]?.parts ?? 0,
    parts: rows.map(({ owner, label, has_method, weighted, failures, rate, p50, p95, p99 }) => ({
      ...{ service: owner, label, hasMethod: !!has_method, count: Math.round(weighted) },
      ...{ failures: Math.round(failures), rate, p50, p95, p99 },
    })),
  };
}

function onRoute(route: string | null, hasMethod: boolean): Filter {
  const lacking = (...fields: string[]): Filter[] => fields.map((field) => not(has(field)));
  if (!route) return allOf(lacking("http.route", "http.path", "operation"));
  // A route without a method would also select those that have one.
  return allOf([{ kind: "route", route }, ...hasMethod ? [] : lacking("http.method")]);
}

/** Selects exactly the events that a row has counted. */
export function filterOfPart(part: Pick<Part, "service" | "label" | "hasMethod">, by?: string): Filter {
  const { service, label, hasMethod } = part;
  if (!by) return allOf([compare("service", "=", service), onRoute(label, hasMethod), WORK]);
  if (by === "route") return onRoute(label, hasMethod);
  return label === null ? not(has(fieldNamed(by))) : compare(fieldNamed(by), "=", label);
}
