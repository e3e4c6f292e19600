/**
 * Tells apart the requests that had one id. Fastify, for one, counts from `req-1` again after each start.
 *
 * @module
 */
import { startOf } from "../call_tree.ts";
import { type Event, SAME_REQUEST_MS } from "../event.ts";

interface Request {
  events: Event[];
  start: number;
  end: number;
}

/** An id this long was not counted up, so events that have it belong together however far apart they are. */
const UNIQUE_LENGTH = 16;
/** Clocks of two machines differ, and timestamps are cut. */
const SLACK_MS = 5;

const endOf = (event: Event): number => startOf(event) + (event.duration_ms ?? 0);
const isAnswer = ({ http, outcome, late }: Event): boolean => !!http && outcome !== undefined && !late;
const sharesTrace = ({ events }: Request, { trace_id }: Event): boolean =>
  !!trace_id && events.some((event) => event.trace_id === trace_id);

/** How long before or after a request an event lies. Some loggers date a request by its end. */
function distance({ events: [first], start, end }: Request, event: Event): number {
  return Math.max(start - (first.duration_ms ?? 0) - endOf(event), startOf(event) - end, 0);
}

function belongs(request: Request, event: Event): boolean {
  const [entry] = request.events, gap = distance(request, event);
  if (gap <= SLACK_MS || sharesTrace(request, event)) return true;
  // It is over, and the service at which it came in answers another.
  if (isAnswer(event) && event.service === entry.service) return false;
  if (gap <= SAME_REQUEST_MS || (event.request_id?.length ?? Infinity) >= UNIQUE_LENGTH) return true;
  // A job or a late write may follow at any time.
  return startOf(event) > request.end && !event.http && (!!event.late || event.outcome !== undefined);
}

/** @param events Those with one id, by time. So are the requests, and the events of each. */
export function requestsAmong(events: Event[]): Event[][] {
  const requests: Request[] = [];
  function place(event: Event, candidate: Request | undefined): void {
    const request = requests.find((each) => sharesTrace(each, event)) ?? candidate;
    if (!request || !belongs(request, event)) {
      requests.push({ events: [event], start: startOf(event), end: endOf(event) });
      return;
    }
    request.events.push(event);
    request.end = Math.max(request.end, endOf(event));
  }
  for (const answer of events.filter(isAnswer)) place(answer, requests.at(-1));
  if (!requests.length) return [events];
  for (const event of events.filter((event) => !isAnswer(event))) {
    place(event, requests.reduce((a, b) => distance(b, event) < distance(a, event) ? b : a));
  }
  const order = new Map(events.map((event, index) => [event, index]));
  const inOrder = (a: Event, b: Event): number => order.get(a)! - order.get(b)!;
  return requests.map((request) => request.events.sort(inOrder)).sort(([a], [b]) => inOrder(a, b));
}
