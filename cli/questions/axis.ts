/**
 * The stretch of time that charts and trends are drawn over.
 *
 * @module
 */
import { type Filter, splitTime } from "../filter/tree.ts";
import type { Answerer, Row } from "../store/store.ts";

export interface Axis {
  /** In milliseconds since 1970. */
  start: number;
  stepMs: number;
  steps: number;
  /** The time of the latest event on it, whatever the filter asks beside a time. */
  latest: number | null;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS_MS = [
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 28, 91, 364, 3640, 36_400].map((count) => count * DAY),
];
const MOST_STEPS = 100;
/** Events far from all others are taken to be wrongly dated, if they are no more than this share. */
const STRAY_SHARE = 0.02;

/** When the events start and end, but for a few that lie far from the rest, as those of a machine with no clock do. */
export async function usualSpanOf(store: Answerer, filter: Filter): Promise<[number, number] | undefined> {
  const days = await store.rows(
    filter,
    () =>
      `SELECT min(ms) AS earliest, max(ms) AS latest, count(*) AS records FROM events WHERE ms IS NOT NULL
      GROUP BY floor(ms / ${DAY}) ORDER BY 1`,
  );
  if (!days.length) return;
  const recordsIn = (some: Row[]): number => some.reduce((sum, { records }) => sum + records, 0);
  const all = recordsIn(days), few = Math.max(all * STRAY_SHARE, 1);
  let before = 0;
  let first = days.findIndex(({ records }) => (before += records) > all / 2), last = first;
  for (;;) {
    const reach = Math.max(days[last].latest - days[first].earliest, 2 * DAY);
    const joins = (side: Row[], gap: number): boolean => gap <= reach || recordsIn(side) > few;
    if (first > 0 && joins(days.slice(0, first), days[first].earliest - days[first - 1].latest)) first--;
    else if (days[last + 1] && joins(days.slice(last + 1), days[last + 1].earliest - days[last].latest)) last++;
    else return [days[first].earliest, days[last].latest];
  }
}

/**
 * The range that a filter asks for, and where that is open, as far as there are events.
 *
 * @param isUpToNow Whether an open end is now in any case, as for "the last 6 hours".
 */
export function axisOver(span: [number, number] | undefined, filter: Filter, isUpToNow = false): Axis | undefined {
  const { from, to } = splitTime(filter), now = Date.now();
  const first = from ?? span?.[0];
  if (first === undefined) return;
  const latest = span?.[1] ?? first;
  // A silence is drawn too, unless the logs are old beside their own length.
  const showsNow = isUpToNow || !span || now - latest < latest - first;
  const last = Math.max(to === undefined ? Math.max(latest, showsNow ? now : 0) : to - 1, first);
  const stepMs = STEPS_MS.find((step) => (last - first) / step < MOST_STEPS - 1)!;
  const start = Math.floor(first / stepMs) * stepMs;
  return { start, stepMs, steps: Math.floor((last - start) / stepMs) + 1, latest: span?.[1] ?? null };
}

export async function axisOf(store: Answerer, filter: Filter, isUpToNow = false): Promise<Axis | undefined> {
  return axisOver(await usualSpanOf(store, splitTime(filter).time), filter, isUpToNow);
}

/** An event's step on an axis, or -1 if it lies outside. */
export function stepSql({ start, stepMs, steps }: Axis): string {
  return `CASE WHEN ms >= ${start} AND ms < ${
    start + steps * stepMs
  } THEN floor((ms - ${start}) / ${stepMs}) ELSE -1 END`;
}
