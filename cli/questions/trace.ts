import { callersAmong, startOf } from "../call_tree.ts";
import type { Event } from "../event.ts";
import { requestsAmong } from "../failures/requests.ts";
import { type Role, rolesAmong } from "../failures/roles.ts";
import { allOf, anyOf, compare, type Filter } from "../filter/tree.ts";
import { parseEvent } from "../input/damage.ts";
import type { Answerer } from "../store/store.ts";
import { UserError } from "../user_error.ts";

/** One event of a request, placed in its waterfall. */
export interface Span {
  /** Milliseconds since the first event began. */
  offset_ms: number;
  /** How many events it lies inside. */
  depth: number;
  event: Event;
  /** For a failing event. If it passed a failure on, `origin` is the index of the span in which that began. */
  role?: Role;
  origin?: number;
}

export interface Trace {
  id: string;
  duration_ms: number;
  spans: Span[];
  /** Whether there were more events than are shown. */
  isCut: boolean;
  /** When each other request that had this id began. */
  others: string[];
}

const MOST_SPANS = 2000;
const LEAST_PREFIX = 6;

/** Each service that starts a new request id, or a new trace, takes one more round to follow. */
const MOST_ROUNDS = 4;
const MOST_IDS = 100;

const withIds = (ids: string[]): Filter =>
  anyOf(ids.flatMap((id) => [compare("request_id", "=", id), compare("trace_id", "=", id)]));

/** The first few request ids that start so. */
async function idsStartingWith(store: Answerer, filter: Filter, start: string): Promise<string[]> {
  if (start.length < LEAST_PREFIX) return [];
  const rows = await store.rows(
    filter,
    (sql) =>
      `SELECT DISTINCT request_id FROM events WHERE substring(request_id, 1, ${start.length}) = ${sql.text(start)}
      ORDER BY 1 LIMIT 3`,
  );
  return rows.map(({ request_id }) => request_id);
}

/** The events that have an id, and those that share a request id or a trace id with them. */
async function eventsWith(store: Answerer, filter: Filter, id: string, at?: number): Promise<Event[]> {
  const nearness = at === undefined ? "" : `abs(ms - ${at}), `;
  const ids = new Set([id]);
  for (let round = 1;; round++) {
    const rows = await store.rows(
      allOf([filter, withIds([...ids])]),
      () =>
        `SELECT event FROM events
        ORDER BY ${nearness}ms, coalesce(duration_ms, -1) DESC, event LIMIT ${MOST_SPANS + 1}`,
    );
    const events = rows.map(({ event }) => parseEvent(event)), known = ids.size;
    for (const { request_id, trace_id } of events) {
      for (const other of [request_id, trace_id]) if (other && ids.size < MOST_IDS) ids.add(other);
    }
    if (ids.size === known || round === MOST_ROUNDS || events.length > MOST_SPANS) return events;
  }
}

/** The request that has an event nearest to a time, or else the latest. */
function chosenOf(requests: Event[][], at: number | undefined): Event[] {
  if (at === undefined) return requests.at(-1)!;
  const distance = (events: Event[]): number => Math.min(...events.map((event) => Math.abs(startOf(event) - at)));
  return requests.reduce((a, b) => distance(b) < distance(a) ? b : a);
}

/**
 * The events of one request, across services.
 *
 * @param id A request id, a trace id, or the start of a request id.
 * @param at Chooses among several requests that had the id.
 */
export async function trace(store: Answerer, filter: Filter, id: string, at?: number): Promise<Trace> {
  const found = id ? await eventsWith(store, filter, id, at) : [];
  if (!found.length) {
    const ids = await idsStartingWith(store, filter, id);
    if (!ids.length) throw new UserError(`no event has the request or trace id ${id}`);
    if (ids.length > 1) throw new UserError(`several ids start with ${id}, such as ${ids.join(", ")}`);
    return await trace(store, filter, ids[0], at);
  }

  const read = found.slice(0, MOST_SPANS);
  if (at !== undefined) read.sort((a, b) => startOf(a) - startOf(b));
  const requests = requestsAmong(read), events = chosenOf(requests, at);
  const callers = callersAmong(events), roles = rolesAmong(callers), order = [...callers.keys()];
  const start = startOf(events[0]), depths = new Map<Event | undefined, number>();
  const spans = [...callers].map(([event, caller]): Span => {
    const depth = (depths.get(caller) ?? -1) + 1, { role, origin } = roles.get(event) ?? {};
    depths.set(event, depth);
    const offset_ms = event.timestamp ? startOf(event) - start : 0;
    return { offset_ms, depth, event, role, origin: origin && order.indexOf(origin) };
  });
  const end = Math.max(...spans.map(({ offset_ms, event }) => offset_ms + (event.duration_ms ?? 0)));
  return {
    id,
    duration_ms: Math.round(end * 100) / 100,
    spans,
    isCut: found.length > MOST_SPANS,
    others: requests.filter((other) => other !== events).flatMap(([{ timestamp }]) => timestamp ?? []),
  };
}
