/**
 * Makes what can be stored of events as they are read.
 *
 * @module
 */
import { mendEscapes } from "../../core/base/json.ts";
import { fits } from "../../core/base/utf8.ts";
import { type RedactOptions, Redactor } from "../../core/values/redact/redactor.ts";
import { Sweep } from "../../core/values/sweep.ts";
import type { Event } from "../event.ts";
import type { Reading } from "../input/event_reader.ts";

/** Far above the 250 kB that wide writes by default, and below what DuckDB takes for one line. */
const MOST_EVENT_BYTES = 8 * 2 ** 20;
/** Nothing is cut that the reader has let through. */
const NO_LIMITS = { stringBytes: 2 ** 25, depth: 1000, members: 2 ** 28, logs: 2 ** 28, eventBytes: 2 ** 28 };

export type Mask = (event: Event) => Event;

/** Masks as the library does. */
export function maskWith(redact: RedactOptions | false = {}): Mask {
  const sweep = new Sweep(NO_LIMITS, new Redactor(redact));
  return (event) => sweep.run(event);
}

export class Batch {
  readonly events: Event[] = [];
  readonly lines: string[] = [];
  characters = 0;
  /** Whether each event came with a time and an id, so that the same batch again can only be a repeat. */
  isIdentified = true;
  readonly #mask: Mask;
  readonly #onTooLong: (line: number, why: string) => void;
  readonly #arrival: string | undefined;

  /** @param arrival The time for an event that has none. */
  constructor(mask: Mask, onTooLong: (line: number, why: string) => void, arrival?: Date) {
    this.#mask = mask;
    this.#onTooLong = onTooLong;
    this.#arrival = arrival?.toISOString();
  }

  /** One of wide's own has been masked by its writer, by that application's rules, and stays as it is. */
  readonly add: Reading["onEvent"] = (read, json, lineNumber) => {
    this.isIdentified &&= !!(read.timestamp && read.request_id);
    read.timestamp ??= this.#arrival;
    const event = json === undefined ? this.#mask(read) : read;
    // DuckDB refuses the escape of a lone surrogate, which JSON allows.
    const line = mendEscapes(json ?? JSON.stringify(event));
    if (!fits(line, MOST_EVENT_BYTES)) {
      return this.#onTooLong(lineNumber, `is longer than ${MOST_EVENT_BYTES / 2 ** 20} MiB`);
    }
    this.events.push(event);
    this.lines.push(line);
    this.characters += line.length;
  };
}
