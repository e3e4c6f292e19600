import { mendEscapes } from "../../core/json.ts";
import type { Event } from "../event.ts";
import { toRow } from "./narrow_rows.ts";

/** Events as DuckDB reads them, and the times of the first and the last. */
export interface Batch {
  text: string;
  times: number[];
}

/** Collects events as lines of JSON, or as narrow rows. */
export class EventLines {
  readonly #isNarrow: boolean;
  #lines: string[] = [];
  #first: string | undefined;
  #last: string | undefined;

  /** @param isNarrow Whether to keep only what the columns need. */
  constructor(isNarrow: boolean) {
    this.#isNarrow = isNarrow;
  }

  get count(): number {
    return this.#lines.length;
  }

  /** `json` is the event's own line, if it has one. */
  readonly add = (event: Event, json?: string): void => {
    this.#lines.push(this.#isNarrow ? toRow(event) : json ?? JSON.stringify(event));
    this.#first ??= event.timestamp;
    this.#last = event.timestamp ?? this.#last;
  };

  /** Gives what has been added, and starts afresh. */
  take(): Batch {
    const joined = [...this.#lines, ""].join("\n");
    // DuckDB refuses the escape of a lone surrogate, which JSON allows.
    const text = this.#isNarrow ? joined : mendEscapes(joined);
    const times = this.#first ? [Date.parse(this.#first), Date.parse(this.#last!)] : [];
    this.#lines = [];
    this.#first = this.#last = undefined;
    return { text, times };
  }
}
