/**
 * The names and the values that may complete what is being typed.
 *
 * @module
 */
import { groupingSql } from "../filter/sql.ts";
import { fieldNamed } from "../filter/terms.ts";
import { allOf, FAILURES, type Filter } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";
import { type FieldSummary, summariesOf } from "./fields.ts";
import { sortedEvents } from "./list.ts";

const [LATEST_EVENTS, MOST_VALUES] = [1000, 12];

/** The fields of the latest events and of the latest failures, the commonest first. */
export async function recentFields(store: Answerer, filter: Filter): Promise<FieldSummary[]> {
  const latest = (among: Filter): ReturnType<typeof sortedEvents> =>
    sortedEvents(store, among, { name: "timestamp", isDescending: true }, LATEST_EVENTS);
  return summariesOf([...await latest(filter), ...await latest(allOf([filter, FAILURES]))]);
}

/** The commonest values of a field that contain a text. */
export async function commonValues(
  store: Answerer,
  filter: Filter,
  field: string,
  part: string,
): Promise<{ value: string; count?: number }[]> {
  const wanted = part.toLowerCase();
  if (field.includes("[]")) {
    const { values = [] } = (await recentFields(store, filter)).find((each) => each.field === fieldNamed(field)) ?? {};
    return values.map(({ value }) => ({ value: `${value}` }))
      .filter(({ value }) => value.toLowerCase().includes(wanted));
  }
  const rows = await store.rows(
    filter,
    (sql) =>
      `SELECT label, sum(weight) AS total FROM (SELECT ${groupingSql(sql, field)} AS label, weight FROM events)
      WHERE label IS NOT NULL AND length(label) <= 200 AND ${
        wanted ? sql.containsFolded("label", sql.text(wanted)) : "true"
      }
      GROUP BY label ORDER BY total DESC, label LIMIT ${MOST_VALUES}`,
  );
  return rows.map(({ label, total }) => ({ value: label, count: Math.round(total) }));
}
