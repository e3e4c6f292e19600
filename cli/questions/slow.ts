import { type Event, routeOf } from "../event.ts";
import { predicateOf } from "../filter/predicate.ts";
import { allOf, compare, type Filter, has, not, STREAMS } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";
import { type Wait, waitsIn } from "../waits.ts";
import { list } from "./list.ts";

/** A slow request or job, and where its time went. */
export interface SlowEvent {
  duration_ms: number;
  timestamp?: string;
  service: string;
  route: string;
  status?: number;
  request_id?: string;
  /** From `time()`, the longest first. */
  timings: { name: string; ms: number }[];
  /** What it waited for outside the process, the longest first. */
  calls: Wait[];
  /** What no timing covers. Timings that overlap make it 0. */
  untimed_ms: number;
  /** The longest stretch between two lines, if it has lines: the message before it, and the one after. */
  longestGap?: { ms: number; after?: string; before?: string };
}

const round = (ms: number): number => Math.round(ms * 100) / 100;

function explain(event: Event): SlowEvent {
  const { duration_ms = 0, timestamp, service, http, request_id, logs = [] } = event;
  const timings = Object.entries(event.timings ?? {}).map(([name, ms]) => ({ name, ms })).sort((a, b) => b.ms - a.ms);
  const marks = [{ at_ms: 0, message: undefined }, ...logs, { at_ms: duration_ms, message: undefined }];
  const gaps = marks.slice(1).map((mark, index) => ({
    ms: round(mark.at_ms - marks[index].at_ms),
    after: marks[index].message,
    before: mark.message,
  }));
  return {
    duration_ms,
    timestamp,
    service,
    route: routeOf(event),
    status: http?.status,
    request_id,
    timings,
    calls: waitsIn(event).filter(({ kind }) => kind !== "timing").sort((a, b) => b.ms - a.ms),
    untimed_ms: round(Math.max(timings.reduce((left, { ms }) => left - ms, duration_ms), 0)),
    longestGap: logs.length ? gaps.sort((a, b) => b.ms - a.ms)[0] : undefined,
  };
}

export interface Slow {
  /** The slowest first. */
  slowest: SlowEvent[];
  /** How many streams that lasted longer than some of these were left out, at least. */
  streams: number;
}

/** Streams are told by a field, so more events are read than are shown. Only past this many is that too few. */
const SLACK = 200;

/** The slowest events. A stream lasts for as long as its client listens, and is left out. */
export async function slow(store: Answerer, filter: Filter, limit: number, keepsStreams = false): Promise<Slow> {
  const isStream = keepsStreams ? () => false : predicateOf(STREAMS);
  const longest = await store.rows(
    filter,
    () => `SELECT duration_ms FROM events WHERE duration_ms IS NOT NULL ORDER BY 1 DESC LIMIT ${limit + SLACK}`,
  );
  if (!longest.length) return { slowest: [], streams: 0 };
  const candidates = allOf([filter, compare("duration_ms", ">=", longest.at(-1)!.duration_ms)]);
  const events = await list(store, candidates, "slowest", limit + SLACK);
  let slowest = events.filter((event) => !isStream(event)).slice(0, limit);
  if (slowest.length < limit && events.length === limit + SLACK) {
    slowest = await list(store, allOf([filter, has("duration_ms"), not(STREAMS)]), "slowest", limit);
  }
  const least = slowest.at(-1)?.duration_ms ?? 0;
  const streams = events.filter((event) => isStream(event) && event.duration_ms! >= least).length;
  return { slowest: slowest.map(explain), streams };
}
