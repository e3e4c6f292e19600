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
/** When the timer was started, while it runs. */
let scheduledAt: number | undefined;

/** Has `watch` called in a moment, by one timer for all requests. */
export function watchSoon(request: Waiting): void {
  // Elsewhere the signal is there already, and on Workers a timer ends with the request that started it.
  if (!host.Deno && !host.Bun) return request.watch();
  waiting.push(request);
  if (scheduledAt !== undefined) return;
  scheduledAt = performance.now();
  backgroundTimer(watchAll, WATCH_AFTER_MS);
}

/** Lets go of a request that was answered before the next came, as most are, so that it is collected young. */
export function stopWaiting(request: Waiting): void {
  if (!waiting.length) return;
  // After a stall the handler's own timer may run before ours, and its client has had time to leave.
  if (performance.now() - scheduledAt! > 2 * WATCH_AFTER_MS) request.watch();
  if (waiting[waiting.length - 1] === request) waiting.pop();
}

function watchAll(): void {
  scheduledAt = undefined;
  for (const request of waiting.splice(0)) request.watch();
}
