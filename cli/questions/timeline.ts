/**
 * Traffic, failures and durations over time, as charts need them. It reads columns only, and no whole event.
 *
 * @module
 */
import type { Sql } from "../filter/dialect.ts";
import { FAILED, groupingSql } from "../filter/sql.ts";
import type { Filter } from "../filter/tree.ts";
import { groupBy } from "../group_by.ts";
import { type Answerer, eachRow, type Query } from "../store/store.ts";
import { type Axis, stepSql } from "./axis.ts";
import { percentiles, type Step } from "./stats.ts";

export interface Timeline {
  axis: Axis | null;
  /** How many records passed the filter, and how many of those lie outside the axis or have no time. */
  records: number;
  outside: number;
  /** The time of the latest on the axis. */
  latest: number | null;
  /** Weighted, with percentiles within 2%. */
  total: Step;
  steps: Step[];
  /** Events by step and duration. Row `r` starts at `10 ** (r / rowsPerDecade)` milliseconds. */
  heat: { rowsPerDecade: number; cells: [step: number, row: number, count: number][] };
  /** With `by`: its commonest values, and then all others together, without a value. */
  groups?: { value?: string | null; total: Step; steps: Step[] }[];
}

const [BINS_PER_DECADE, ROWS_PER_DECADE, SHORTEST_MS] = [120, 6, 0.01];
const MOST_GROUPS = 6;

const COLUMNS = ["step", "bin", "part", "records", "total", "failures", "longest", "latest"] as const;
type Cell = Record<typeof COLUMNS[number], number>;

const sum = (cells: Cell[], column: keyof Cell): number => cells.reduce((total, cell) => total + cell[column], 0);

function summaryOf(cells: Cell[]): Step {
  const bins = [...groupBy(cells.filter(({ longest }) => longest >= 0), ({ bin }) => bin).values()].map((own) => ({
    total: sum(own, "total"),
    longest: own.reduce((most, { longest }) => Math.max(most, longest), 0),
  }));
  return { count: Math.round(sum(cells, "total")), errors: Math.round(sum(cells, "failures")), ...percentiles(bins) };
}

function stepsOf(cells: Cell[], axis: Axis | undefined): Step[] {
  const byStep = groupBy(cells, ({ step }) => step);
  return Array.from({ length: axis?.steps ?? 0 }, (_, step) => summaryOf(byStep.get(step) ?? []));
}

function heatOf(cells: Cell[]): Timeline["heat"] {
  const rowOf = ({ bin }: Cell): number => Math.floor(bin * ROWS_PER_DECADE / BINS_PER_DECADE);
  const timed = cells.filter(({ step, longest }) => step >= 0 && longest >= 0);
  return {
    rowsPerDecade: ROWS_PER_DECADE,
    cells: [...groupBy(timed, (cell) => rowOf(cell) * 1000 + cell.step)].sort(([a], [b]) => a - b)
      .map(([, own]) => [own[0].step, rowOf(own[0]), Math.round(sum(own, "total"))]),
  };
}

/** The values with most events, and those with most failures, which may be rare. */
async function leadingValues(store: Answerer, filter: Filter, by: string): Promise<(string | null)[]> {
  const rows = await store.rows(
    filter,
    (sql) =>
      `SELECT label FROM (SELECT label, total, failures,
          row_number() OVER (ORDER BY total DESC, label) AS by_total,
          row_number() OVER (ORDER BY failures DESC, label) AS by_failures
        FROM (SELECT ${groupingSql(sql, by)} AS label, sum(weight) AS total,
          sum(CASE WHEN ${FAILED} THEN weight ELSE 0 END) AS failures FROM events GROUP BY label))
      ORDER BY (failures > 0 AND by_failures <= 2) DESC, by_total LIMIT ${MOST_GROUPS}`,
  );
  return rows.map(({ label }) => label);
}

function partSql(sql: Sql, by: string | undefined, values: (string | null)[]): string {
  if (!by || !values.length) return "0";
  const label = groupingSql(sql, by);
  const cases = values.map((value, index) =>
    `WHEN ${label} ${value === null ? "IS NULL" : `= ${sql.text(value)}`} THEN ${index}`
  );
  return `CASE ${cases.join(" ")} ELSE ${values.length} END`;
}

/** @param by A field to split the events by. */
export async function timeline(
  store: Answerer,
  filter: Filter,
  axis: Axis | undefined,
  by?: string,
): Promise<Timeline> {
  const values = by ? await leadingValues(store, filter, by) : [];
  const query: Query = (sql) => {
    const measures = ["count(*)", "sum(weight)", "sum(CASE WHEN failed THEN weight ELSE 0 END)"];
    const duration = `CASE WHEN duration_ms < ${SHORTEST_MS} THEN ${SHORTEST_MS} ELSE duration_ms END`;
    return `SELECT ${["step", "bin", "part", ...measures, "max(duration_ms)", "max(ms)"].map(sql.double).join(", ")}
      FROM (SELECT ${axis ? stepSql(axis) : -1} AS step, floor(log10(${duration}) * ${BINS_PER_DECADE}) AS bin,
        ${partSql(sql, by, values)} AS part, ${FAILED} AS failed, weight, duration_ms, ms FROM events)
      GROUP BY step, bin, part`;
  };
  const cells = await store.scan(filter, query, async (batches) => {
    const read: Cell[] = [];
    await eachRow(batches, (batch) => {
      const [step, bin, part, records, total, failures, longest, latest] = COLUMNS.map((_, at) => batch.numbers(at));
      return (row) =>
        read.push({
          step: step[row],
          bin: bin[row],
          part: part[row],
          records: records[row],
          total: total[row],
          failures: failures[row],
          longest: longest[row],
          latest: latest[row],
        });
    });
    return read;
  });

  const inside = cells.filter(({ step }) => step >= 0), records = sum(cells, "records");
  const groups = [...groupBy(cells, ({ part }) => part)].sort(([a], [b]) => a - b)
    .map(([part, own]) => ({ value: values[part], total: summaryOf(own), steps: stepsOf(own, axis) }))
    .sort((a, b) => Number(a.value === undefined) - Number(b.value === undefined) || b.total.count - a.total.count);
  return {
    axis: axis ?? null,
    records,
    outside: records - sum(inside, "records"),
    latest: inside.length ? inside.reduce((most, { latest }) => Math.max(most, latest), 0) : null,
    total: by ? summaryOf(cells) : groups[0]?.total ?? summaryOf([]),
    steps: by ? stepsOf(cells, axis) : groups[0]?.steps ?? stepsOf([], axis),
    heat: heatOf(cells),
    ...by && { groups },
  };
}
