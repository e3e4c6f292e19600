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

/** How long a handler whose client has left may go on adding to the event. What comes later is `late`. */
export const GRACE_MS = 1000;

/** Deno and Bun make `request.signal` on demand, at a cost that a quick request should not pay. */
const WATCH_AFTER_MS = 5;

const waiting: Waiting[] = [];
let isScheduled = false;

/** Has `watch` called in a moment, by one timer for all requests. */
export function watchSoon(request: Waiting): void {
  // Elsewhere the signal is there already, and on Workers a timer ends with the request that started it.
  if (!host.Deno && !host.Bun) return request.watch();
  waiting.push(request);
  if (isScheduled) return;
  isScheduled = true;
  backgroundTimer(watchAll, WATCH_AFTER_MS);
}

/** Lets go of a request that was answered before the next came, as most are, so that it is collected young. */
export function stopWaiting(request: Waiting): void {
  if (waiting[waiting.length - 1] === request) waiting.pop();
}

function watchAll(): void {
  isScheduled = false;
  for (const request of waiting.splice(0)) request.watch();
}
