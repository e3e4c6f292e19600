import type { Condition } from "../filters.ts";
import { groupBy } from "../group_by.ts";
import { FAILED, routeSql, type Row, type Store } from "../store/store.ts";

/** The traffic of one route, or of all. Counts are estimates: each event counts as its `sample_weight`. */
export interface Traffic {
  count: number;
  errors: number;
  errorRate: number;
  /** Milliseconds, within half a percent. */
  p50: number | null;
  p95: number | null;
  p99: number | null;
  /** By step of the timeline. */
  counts: number[];
  errorCounts: number[];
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
}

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

/** Traffic, failures and latency by route, in one pass over the events. */
export async function stats(store: Store, filter: Condition, mostSteps = 30): Promise<Stats> {
  const [from, to] = await store.span(filter) ?? [0, 0];
  // Finer than needed, since the span is rough and the filters may narrow it.
  const fineStep = stepFor(to - from, mostSteps * 12);
  const rows = await store.rows(
    filter,
    (sql) =>
      `SELECT grouping(level, bin, bucket) AS kind, level, status, service, name, bin, bucket, count(*) AS records,
        sum(weight) AS total, sum(CASE WHEN failed THEN weight ELSE 0 END) AS failures, max(duration_ms) AS longest,
        min(ms) AS earliest, max(ms) AS latest
      FROM (SELECT level, status, service, weight, duration_ms, ms, ${FAILED} AS failed, ${DURATION_BIN} AS bin, floor(ms / ${fineStep}) AS bucket,
          CASE WHEN status IS NOT NULL OR outcome != '' THEN ${routeSql(sql)} END AS name FROM events)
      GROUP BY GROUPING SETS ((level, status), (service, name, bin), (service, name, bucket))`,
  );

  const totals = rows.filter(({ kind }) => kind === 0b011);
  const times = totals.flatMap(({ earliest, latest }) => earliest === null ? [] : [earliest, latest]);
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const stepMs = Math.max(stepFor(last - first, mostSteps), fineStep);
  const start = Math.floor(first / stepMs) * stepMs;
  const steps = times.length ? Math.min(Math.floor((last - start) / stepMs) + 1, 10 * mostSteps) : 0;

  function trafficOf(own: Row[]): Traffic {
    const bins = own.filter(({ kind }) => kind === 0b101);
    const [counts, errorCounts] = [Array(steps).fill(0), Array(steps).fill(0)];
    for (const { kind, earliest, total, failures } of own) {
      if (kind !== 0b110 || earliest === null) continue;
      const step = Math.min(Math.floor((earliest - start) / stepMs), steps - 1);
      counts[step] += total;
      errorCounts[step] += failures;
    }
    const [count, errors] = [sum(bins, "total"), sum(bins, "failures")];
    return {
      count: Math.round(count),
      errors: Math.round(errors),
      errorRate: Number((errors / count || 0).toFixed(6)),
      ...percentiles(bins),
      counts: counts.map(Math.round),
      errorCounts: errorCounts.map(Math.round),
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

  const work = rows.filter(({ kind, name }) => kind !== 0b011 && name !== null);
  return {
    ...countsBy("records"),
    estimated: countsBy("total"),
    first: times.length ? new Date(first).toISOString() : null,
    last: times.length ? new Date(last).toISOString() : null,
    timeline: steps ? { start: new Date(start).toISOString(), stepMs, steps } : null,
    total: trafficOf(work),
    routes: [...groupBy(work, ({ service, name }) => `${service}\n${name}`)].sort(([a], [b]) => a < b ? -1 : 1)
      .map(([, own]) => ({ service: own[0].service, route: own[0].name, ...trafficOf(own) })).sort((a, b) =>
        b.count - a.count
      ),
  };
}
