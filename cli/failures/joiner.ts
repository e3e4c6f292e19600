import { startOf } from "../call_tree.ts";
import { type Event, SAME_REQUEST_MS } from "../event.ts";
import { kindOf } from "../failure_kind.ts";
import { type Failure, failuresOf } from "./origin.ts";

/** So that memory is bounded, and an id that all events share costs no more than any other. */
const [MOST_OPEN, MOST_OF_A_REQUEST] = [20_000, 50];

interface OpenRequest {
  ids: Set<string>;
  events: Event[];
  closesAt: number;
}

/** @param echoes The kinds of the request's failing events that only tell of a failure of another kind. */
type FailureListener = (failure: Failure, echoes: string[]) => void;

/** Takes failing events roughly in the order of their time, and tells of each failure once its request is over. */
export class FailureJoiner {
  readonly #open = new Set<OpenRequest>();
  readonly #byId = new Map<string, OpenRequest>();
  readonly #onFailure: FailureListener;

  constructor(onFailure: FailureListener) {
    this.#onFailure = onFailure;
  }

  add(event: Event): void {
    const start = startOf(event), duration = event.duration_ms ?? 0;
    const ids = [event.request_id, event.trace_id].filter((id): id is string => !!id);
    const request: OpenRequest = { ids: new Set(ids), events: [event], closesAt: start + duration + SAME_REQUEST_MS };
    for (const id of ids) {
      const earlier = this.#byId.get(id);
      if (!earlier) continue;
      this.#forget(earlier);
      // Some loggers date a request by its end.
      if (earlier.closesAt < start - duration || earlier.events.length >= MOST_OF_A_REQUEST) this.#settle(earlier);
      else {
        request.events.unshift(...earlier.events);
        request.closesAt = Math.max(request.closesAt, earlier.closesAt);
        for (const other of earlier.ids) request.ids.add(other);
      }
    }
    if (!ids.length) return this.#settle(request);
    this.#open.add(request);
    for (const id of request.ids) this.#byId.set(id, request);
    if (this.#open.size > MOST_OPEN) this.#closeOldest(MOST_OPEN / 2);
  }

  /** Tells of all that is left, once no more events will come. */
  finish(): void {
    this.#closeOldest(Infinity);
  }

  #closeOldest(count: number): void {
    for (const request of [...this.#open].slice(0, count)) {
      this.#forget(request);
      this.#settle(request);
    }
  }

  #forget(request: OpenRequest): void {
    this.#open.delete(request);
    for (const id of request.ids) this.#byId.delete(id);
  }

  #settle({ events }: OpenRequest): void {
    const failures = failuresOf(events);
    const echoes = new Set(events.length > failures.length ? events.map(kindOf) : []);
    if (echoes.size) { for (const { origin } of failures) echoes.delete(kindOf(origin)); }
    for (const failure of failures) this.#onFailure(failure, [...echoes]);
  }
}
