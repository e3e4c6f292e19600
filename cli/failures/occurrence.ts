/**
 * What is counted of a failure. Most failures are one event, and are counted without that being parsed.
 *
 * @module
 */
import { type Event, routeOf, valueAt } from "../event.ts";
import { kindOf, LONGEST_MESSAGE, messageOf } from "../failure_kind.ts";
import type { Failure } from "./origin.ts";

/** A failing event, with as much as tells whether another is of its request. */
export interface Sighting {
  /** In milliseconds since 1970, or NaN. */
  readonly time: number;
  readonly duration: number;
  /** Its request id and its trace id, or whatever stands for those among the events that it comes with. */
  readonly ids: readonly unknown[];
  read(): Event;
  /** What is counted of it, if it turns out to be the only failing event of its request. */
  alone?(): Occurrence;
}

export interface Occurrence {
  readonly kind: string;
  readonly time: number;
  readonly weight: number;
  readonly route: string;
  readonly status: number | undefined;
  readonly user: string | undefined;
  /** The services that failed because of it. */
  readonly alsoFailed: readonly string[];
  message(): string;
  failure(): Failure;
}

export const USER_FIELDS = ["user.id", "user_id", "userId"];

export const wordingOf = (event: Event): string => messageOf(event).slice(0, LONGEST_MESSAGE);

export function sightingOf(event: Event): Sighting {
  const { timestamp, duration_ms: duration = 0, request_id, trace_id } = event;
  return { time: Date.parse(timestamp!), duration, ids: [request_id, trace_id].filter(Boolean), read: () => event };
}

function userOf(events: Event[]): string | undefined {
  for (const event of events) {
    for (const field of USER_FIELDS) {
      const id = valueAt(event, field);
      if (typeof id === "string" || typeof id === "number") return `${id}`;
    }
  }
}

export function occurrenceOf(failure: Failure): Occurrence {
  const { origin, passedOn } = failure;
  return {
    kind: kindOf(origin),
    time: Date.parse(origin.timestamp!),
    weight: origin.sample_weight ?? 1,
    route: routeOf(origin),
    status: origin.http?.status,
    user: userOf([origin, ...passedOn]),
    alsoFailed: [...new Set(passedOn.map(({ service }) => service))],
    message: () => wordingOf(origin),
    failure: () => failure,
  };
}
