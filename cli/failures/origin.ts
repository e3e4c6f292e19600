/**
 * Finds where a request's failures began. A failure that was only passed on, or written twice, is not one of its own.
 *
 * @module
 */
import { callersAmong, startOf } from "../call_tree.ts";
import { type Event, SAME_REQUEST_MS } from "../event.ts";

/** One failure, with all the events that tell of it. */
export interface Failure {
  /** Where it began. It has the route and the status of the request's own line, if that was another. */
  origin: Event;
  /** The same failure in the services that called. */
  passedOn: Event[];
}

/** Fastify's line for an error has the status too, and the request's own line follows it. */
const isCompletion = ({ http, outcome, error }: Event): boolean =>
  outcome !== undefined || (http?.status !== undefined && !error);

/** Whether a line tells of the failure that ended a request of the same service. */
function isLineOf(line: Event, request: Event): boolean {
  if (line.service !== request.service) return false;
  if (Math.abs(startOf(line) - startOf(request)) > (request.duration_ms ?? 0) + SAME_REQUEST_MS / 10) return false;
  // pino-http makes up an error for a 5xx that it saw none for.
  const said = request.error?.message.replace(/^failed with status code \d+$/, "");
  return !said || said === (line.error?.message ?? line.message);
}

/** Makes one event of a request's last line and of the line that has its error. */
function withLinesJoined(events: Event[]): Event[] {
  const lines = events.filter((event) => !isCompletion(event));
  const requests = events.filter(isCompletion).map((request): Event => {
    const own = lines.filter((line) => isLineOf(line, request));
    const line = own.findLast(({ error }) => error) ?? own.at(-1);
    if (!line) return request;
    lines.splice(lines.indexOf(line), 1);
    const isRicher = request.error?.stack && request.error.message === line.error?.message;
    return { ...line, ...request, error: isRicher ? request.error : line.error, message: line.message };
  });
  return [...requests, ...lines];
}

/** @param events The failing events of one request. */
export function failuresOf(events: Event[]): Failure[] {
  if (events.length === 1) return [{ origin: events[0], passedOn: [] }];
  const callers = callersAmong(withLinesJoined(events));
  const crossesServices = (event: Event): boolean =>
    !!callers.get(event) && callers.get(event)!.service !== event.service;
  // A callee that failed because its caller hung up is the caller's failure.
  const isHungUpOn = (event: Event): boolean => event.outcome === "aborted" && crossesServices(event);
  const sources = [...callers.keys()].filter((event) => !isHungUpOn(event));
  const relays = new Set(sources.filter(crossesServices).map((event) => callers.get(event)));
  return sources.filter((event) => !relays.has(event)).map((origin) => {
    const passedOn = [...callers.keys()].filter((event) => isHungUpOn(event) && callers.get(event) === origin);
    for (let event = origin; crossesServices(event);) passedOn.push(event = callers.get(event)!);
    return { origin, passedOn };
  });
}
