/**
 * Notices a client that leaves before it has been answered.
 *
 * @module
 */
import { backgroundTimer, host } from "../host/runtime.ts";

/** A request that waits for its handler. */
export interface Waiting {
  /** Starts to listen to the request's signal, unless the handler has answered by now. */
  watch(): void;
}

/** Deno and Bun make `request.signal` on demand, at a cost that a quick request should not pay. */
const WATCH_AFTER_MS = 5;

let waiting: Waiting[] = [];

/** Has `watch` called in a moment, by one timer for all requests. */
export function watchSoon(request: Waiting): void {
  // Elsewhere the signal is there already, and on Workers a timer ends with the request that started it.
  if (!host.Deno && !host.Bun) return request.watch();
  if (waiting.push(request) > 1) return;
  backgroundTimer(() => {
    const due = waiting;
    waiting = [];
    for (const each of due) each.watch();
  }, WATCH_AFTER_MS);
}
