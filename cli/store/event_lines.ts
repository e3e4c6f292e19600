import { mendEscapes } from "../../core/json.ts";
import type { Event } from "../event.ts";

/** Events as DuckDB reads them, and the times of the first and the last. */
export interface Batch {
  text: string;
  times: number[];
}

/** The members that the columns of `events` are made from. */
function narrow(event: Event): object {
  const { wide, timestamp, level, service, request_id, trace_id, duration_ms, outcome, operation, http } = event;
  const [sample_weight, error] = [event.sample_weight, event.error && {}];
  return {
    wide,
    timestamp,
    level,
    service,
    request_id,
    trace_id,
    duration_ms,
    outcome,
    operation,
    sample_weight,
    http,
    error,
  };
}

/** Collects events as lines of JSON. */
export class EventLines {
  readonly #isNarrow: boolean;
  #lines: string[] = [];
  #first: string | undefined;
  #last: string | undefined;

  /** @param isNarrow Whether to keep only what the columns need, which halves the time. */
  constructor(isNarrow: boolean) {
    this.#isNarrow = isNarrow;
  }

  get count(): number {
    return this.#lines.length;
  }

  /** `json` is the event's own line, if it has one. */
  readonly add = (event: Event, json?: string): void => {
    this.#lines.push(json ?? JSON.stringify(this.#isNarrow ? narrow(event) : event));
    this.#first ??= event.timestamp;
    this.#last = event.timestamp ?? this.#last;
  };

  /** Gives what has been added, and starts afresh. */
  take(): Batch {
    // DuckDB refuses the escape of a lone surrogate, which JSON allows.
    const text = this.count ? `${mendEscapes(this.#lines.join("\n"))}\n` : "";
    const times = this.#first ? [Date.parse(this.#first), Date.parse(this.#last!)] : [];
    this.#lines = [];
    this.#first = this.#last = undefined;
    return { text, times };
  }
}
