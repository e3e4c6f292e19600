import { SAME_REQUEST_MS } from "../event.ts";
import type { Sighting } from "./occurrence.ts";

/** So that memory is bounded, and an id that all events share costs no more than any other. */
const [MOST_OPEN, MOST_OF_A_REQUEST] = [20_000, 50];

interface OpenRequest {
  ids: readonly unknown[];
  sightings: Sighting[];
  closesAt: number;
  isOpen: boolean;
}

/** Takes failing events roughly in the order of their time, and hands on those of each request once it is over. */
export class FailureJoiner {
  /** The oldest first, with some that are no longer open. */
  #requests: OpenRequest[] = [];
  readonly #byId = new Map<unknown, OpenRequest>();
  readonly #onRequest: (sightings: Sighting[]) => void;

  constructor(onRequest: (sightings: Sighting[]) => void) {
    this.#onRequest = onRequest;
  }

  add(sighting: Sighting): void {
    const { ids, duration } = sighting, start = sighting.time || 0;
    const request = { ids, sightings: [sighting], closesAt: start + duration + SAME_REQUEST_MS, isOpen: true };
    for (const id of ids) {
      const earlier = this.#byId.get(id);
      if (!earlier) continue;
      this.#forget(earlier);
      // Some loggers date a request by its end.
      if (earlier.closesAt < start - duration || earlier.sightings.length >= MOST_OF_A_REQUEST) {
        this.#onRequest(earlier.sightings);
      } else {
        request.sightings.unshift(...earlier.sightings);
        request.closesAt = Math.max(request.closesAt, earlier.closesAt);
        request.ids = [...new Set([...request.ids, ...earlier.ids])];
      }
    }
    if (!ids.length) return this.#onRequest(request.sightings);
    for (const id of request.ids) this.#byId.set(id, request);
    if (this.#requests.push(request) > MOST_OPEN) this.#closeAllBut(MOST_OPEN / 2);
  }

  /** Hands on all that is left, once no more events will come. */
  finish(): void {
    this.#closeAllBut(0);
  }

  #closeAllBut(count: number): void {
    const open = this.#requests.filter(({ isOpen }) => isOpen);
    this.#requests = open.splice(Math.max(open.length - count, 0));
    for (const request of open) {
      this.#forget(request);
      this.#onRequest(request.sightings);
    }
  }

  #forget(request: OpenRequest): void {
    request.isOpen = false;
    for (const id of request.ids) this.#byId.delete(id);
  }
}
