import { withDefaults } from "../config/check.ts";
import { messageOf } from "../host/warn.ts";
import type { Destination, DrainFunction, DrainOptions } from "./drain.ts";
import { Queue, QUEUE_DEFAULTS, type QueueOptions, type Send } from "./queue.ts";

/** Gives a function a queue, with batching and retries. */
export function functionDrain(drain: DrainFunction, options: DrainOptions & Partial<QueueOptions> = {}): Destination {
  const send: Send = async ({ lines }, signal) => {
    try {
      await drain(lines.map((line) => JSON.parse(line)), { signal });
    } catch (error) {
      // Nothing tells an outage from one bad event, so the batch is retried first and then searched by halves.
      return { reason: `it threw: ${messageOf(error)}`, retry: true, split: true };
    }
  };
  return {
    ...options,
    name: options.name ?? (drain.name || "function"),
    open: (ledger) => new Queue(send, withDefaults({ ...QUEUE_DEFAULTS, attempts: 4 }, options), ledger),
  };
}
