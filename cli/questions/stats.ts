import { fieldNamed } from "../filter/terms.ts";
import type { Filter } from "../filter/tree.ts";
import { groupBy } from "../group_by.ts";
import type { Sql } from "../filter/dialect.ts";
import { FAILED, fieldSql, IS_WORK, routeSql } from "../filter/sql.ts";
import type { Answerer, Row } from "../store/store.ts";

/** The traffic of one route, or of all. Counts are estimates: each event counts as its `sample_weight`. */
export interface Traffic {
  count: number;
  errors: number;
  errorRate: number;
  /** The answers of 4xx, with an error or without, and all failures that are not among them. */
  clientErrors: number;
  serverErrors: number;
  /** Milliseconds, within half a percent. */
  p50: number | null;
  p95: number | null;
  p99: number | null;
  /** By step of the timeline. */
  counts: number[];
  errorCounts: number[];
  serverErrorCounts: number[];
}

export interface Stats {
  /** Records that were read and passed the filters. */
  events: number;
  /** Records by level, and by status. */
  levels: Record<string, number>;
  statuses: Record<string, number>;
  /** The same three, weighted. */
  estimated: Pick<Stats, "events" | "levels" | "statuses">;
  first: string | null;
  last: string | null;
  timeline: { start: string; stepMs: number; steps: number } | null;
  /** All requests and jobs together. */
  total: Traffic;
  routes: (Traffic & { service: string; route: string })[];
  /** With `by`, in place of the routes: all events, by their values of those fields. */
  groups?: (Traffic & { values: Record<string, string | null> })[];
  /** Where there are too many routes or groups to list: all but the busiest, together. */
  others?: Traffic;
  /** All events, one-line ones too, by step of the timeline. Only when it is asked for. */
  steps?: Step[];
}

/** The events of one step. Its percentiles are within 2%. */
export type Step = Pick<Traffic, "count" | "errors" | "p50" | "p95" | "p99">;

/** What a row of the query is grouped by, as `grouping(bin, bucket)` tells. Those by time are by level and status too. */
const [BY_GROUP_AND_BIN, BY_GROUP_AND_TIME, BY_TIME_AND_BIN] = [0b01, 0b10, 0b11];

/** Each step divides the later ones, so that finer buckets can be joined into coarser ones. */
const STEPS_MS = [1, 5, 15, 60, 300, 900, 3600, 21_600, 86_400, 604_800, 2_419_200, 31_449_600].map((seconds) =>
  seconds * 1000
);

function stepFor(spanMs: number, mostSteps: number): number {
  return STEPS_MS.find((step) => spanMs / step < mostSteps - 1) ?? STEPS_MS.at(-1)!;
}

const sum = (rows: Row[], column: string): number => rows.reduce((total, row) => total + row[column], 0);

/** The nearest-rank percentiles of a weighted histogram, each an observed duration. */
export function percentiles(bins: Row[]): Pick<Traffic, "p50" | "p95" | "p99"> {
  const timed = bins.filter(({ longest }) => longest !== null).sort((a, b) => a.longest - b.longest);
  const total = sum(timed, "total");
  const at = (fraction: number): number | null => {
    let below = 0;
    return timed.find((bin) => (below += bin.total) >= fraction * total - 1e-6)?.longest ?? null;
  };
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99) };
}

/** Durations half a percent apart share a bin, which keeps the memory the same for any number of events. */
export const DURATION_BIN = "floor(ln(duration_ms + 0.001) * 200)";

export interface StatsOptions {
  /** Asks for up to this many `steps`. */
  detail?: number;
  /** Fields to group by, in place of the service and the route. `route` is the route as it is listed. */
  by?: string[];
}

/** An answer of more rows is asked anew, for only the busiest groups. That bounds the memory. */
const [MOST_ROWS, MOST_GROUPS] = [150_000, 500];

/** What joins the parts of a group's name, what stands for a missing one, and the name of all that are not listed. */
const [SEPARATOR, MISSING, OTHERS] = ["\x1f", "\x1e", "\x1d"];

/** The name of an event's group, or NULL if it is in none. */
function nameSql(by: string[] | undefined, sql: Sql): string {
  const valueOf = (field: string): string =>
    `coalesce(${field === "route" ? `nullif(${routeSql(sql)}, '')` : fieldSql(sql, fieldNamed(field))}, ${
      sql.text(MISSING)
    })`;
  const parts = by?.map(valueOf) ?? ["service", routeSql(sql)];
  const name = parts.reduce((joined, part) => `concat(${joined}, ${sql.text(SEPARATOR)}, ${part})`);
  return by ? name : `CASE WHEN ${IS_WORK} THEN ${name} END`;
}

/** The columns that tell groups apart, and the name that they make. */
type Naming = (sql: Sql) => { keys: Record<string, string>; name: string };

/** Joining texts is slow, so a route's name is made for each group and not for each event. */
const byRoute: Naming = (sql) => ({
  keys: { service: "service", listed: `CASE WHEN ${IS_WORK} THEN ${routeSql(sql)} END` },
  name: `CASE WHEN listed IS NOT NULL THEN concat(service, ${sql.text(SEPARATOR)}, listed) END`,
});

const byName = (name: (sql: Sql) => string): Naming => (sql) => ({ keys: { label: name(sql) }, name: "label" });

async function groupedRows(
  store: Answerer,
  filter: Filter,
  fineStep: number,
  { by, detail }: StatsOptions,
): Promise<Row[]> {
  const ask = (naming: Naming, tail = ""): Promise<Row[]> =>
    store.rows(filter, (sql) => {
      const { keys, name } = naming(sql), group = Object.keys(keys).join(", ");
      const columns = Object.entries(keys).map(([key, value]) => key === value ? key : `${value} AS ${key}`);
      return `SELECT kind, level, status, failed, ${name} AS name, records, total, longest, earliest, latest
        FROM (SELECT grouping(bin, bucket) AS kind, level, status, failed, ${group}, count(*) AS records,
            sum(weight) AS total, max(duration_ms) AS longest, min(ms) AS earliest, max(ms) AS latest
          FROM (SELECT level, status, weight, duration_ms, ms, ${FAILED} AS failed, ${DURATION_BIN} AS bin,
            floor(ms / ${fineStep}) AS bucket, floor(ms / ${fineStep}) AS step, ${columns.join(", ")} FROM events)
          GROUP BY GROUPING SETS ((${group}, bin), (${group}, bucket, level, status, failed)
            ${detail ? ", (step, floor(bin / 4), failed)" : ""})) ${tail}`;
    });
  const rows = await ask(by ? byName((sql) => nameSql(by, sql)) : byRoute, `LIMIT ${MOST_ROWS}`);
  if (rows.length < MOST_ROWS) return rows;
  rows.length = 0;
  const busiest = await store.rows(
    filter,
    (sql) =>
      `SELECT ${sql.hash("name")} AS digest FROM (SELECT ${nameSql(by, sql)} AS name, weight FROM events)
      WHERE name IS NOT NULL GROUP BY name ORDER BY sum(weight) DESC, name LIMIT ${MOST_GROUPS}`,
  );
  return await ask(byName((sql) => {
    const name = nameSql(by, sql), listed = [-1, ...busiest.map(({ digest }) => digest)];
    return `CASE WHEN ${name} IS NULL OR ${sql.hash(name)} IN (${listed}) THEN ${name} ELSE ${sql.text(OTHERS)} END`;
  }));
}

const isRefused = ({ status }: Row): boolean => status >= 400 && status < 500;
const isFailed = ({ failed }: Row): boolean => !!failed;
const isFault = (row: Row): boolean => isFailed(row) && !isRefused(row);

/** Traffic, failures and latency by route, in one pass over the events unless the routes are very many. */
export async function stats(store: Answerer, filter: Filter, options: StatsOptions = {}): Promise<Stats> {
  const { detail, by } = options, mostSteps = detail ?? 30;
  const [from, to] = await store.span(filter) ?? [0, 0];
  // Finer than needed, since the span is rough and the filters may narrow it. With `steps` that is too many rows.
  const fineStep = stepFor(to - from, detail ?? mostSteps * 12);
  const rows = await groupedRows(store, filter, fineStep, options);

  const totals = rows.filter(({ kind }) => kind === BY_GROUP_AND_TIME);
  const times = totals.filter(({ earliest }) => earliest !== null);
  const first = times.reduce((least, { earliest }) => Math.min(least, earliest), Infinity);
  const last = times.reduce((most, { latest }) => Math.max(most, latest), -Infinity);
  const stepMs = Math.max(stepFor(last - first, mostSteps), fineStep);
  const start = Math.floor(first / stepMs) * stepMs;
  const steps = times.length ? Math.min(Math.floor((last - start) / stepMs) + 1, 10 * mostSteps) : 0;

  const stepOf = (time: number): number => Math.min(Math.floor((time - start) / stepMs), steps - 1);

  function stepsOf(timed: Row[]): Step[] {
    const byStep = groupBy(timed, ({ earliest }) => stepOf(earliest));
    return Array.from({ length: steps }, (_, step) => {
      const own = byStep.get(step) ?? [];
      const [count, errors] = [own, own.filter(isFailed)].map((some) => Math.round(sum(some, "total")));
      return { count, errors, ...percentiles(own) };
    });
  }

  function trafficOf(own: Row[]): Traffic {
    const all = own.filter(({ kind }) => kind === BY_GROUP_AND_TIME);
    const [failures, faults] = [all.filter(isFailed), all.filter(isFault)];
    function byStep(some: Row[]): number[] {
      const counts = Array(steps).fill(0);
      for (const { earliest, total } of some) if (earliest !== null) counts[stepOf(earliest)] += total;
      return counts.map(Math.round);
    }
    const [count, errors] = [sum(all, "total"), sum(failures, "total")];
    return {
      count: Math.round(count),
      errors: Math.round(errors),
      errorRate: Number((errors / count || 0).toFixed(6)),
      clientErrors: Math.round(sum(all.filter(isRefused), "total")),
      serverErrors: Math.round(sum(faults, "total")),
      ...percentiles(own.filter(({ kind }) => kind === BY_GROUP_AND_BIN)),
      counts: byStep(all),
      errorCounts: byStep(failures),
      serverErrorCounts: byStep(faults),
    };
  }

  function countsBy(measure: string): Stats["estimated"] {
    const by = (column: string): Record<string, number> =>
      Object.fromEntries(
        [...groupBy(totals.filter((row) => row[column] !== null), (row) => row[column])]
          .map(([value, own]) => [value, Math.round(sum(own, measure))]).sort(),
      );
    return { events: Math.round(sum(totals, measure)), levels: by("level"), statuses: by("status") };
  }

  const work = rows.filter(({ kind, name }) => kind !== BY_TIME_AND_BIN && name !== null);
  const named = groupBy(work, ({ name }): string => name);
  const others = named.get(OTHERS);
  named.delete(OTHERS);
  const groups = [...named].sort(([a], [b]) => a < b ? -1 : 1)
    .map(([name, own]) => ({ parts: name.split(SEPARATOR), traffic: trafficOf(own) }))
    .sort((a, b) => b.traffic.count - a.traffic.count);
  const valuesOf = (parts: string[]): Record<string, string | null> =>
    Object.fromEntries(by!.map((field, index) => [field, parts[index] === MISSING ? null : parts[index]]));
  return {
    ...countsBy("records"),
    estimated: countsBy("total"),
    first: times.length ? new Date(first).toISOString() : null,
    last: times.length ? new Date(last).toISOString() : null,
    timeline: steps ? { start: new Date(start).toISOString(), stepMs, steps } : null,
    total: trafficOf(work),
    ...detail && { steps: stepsOf(rows.filter(({ kind, earliest }) => kind === BY_TIME_AND_BIN && earliest !== null)) },
    routes: by ? [] : groups.map(({ parts: [service, ...route], traffic }) => ({
      service,
      route: route.join(SEPARATOR),
      ...traffic,
    })),
    ...by && { groups: groups.map(({ parts, traffic }) => ({ values: valuesOf(parts), ...traffic })) },
    ...others && { others: trafficOf(others) },
  };
}
