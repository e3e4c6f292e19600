import { basename } from "node:path";
import type { Event } from "../event.ts";
import type { Places } from "./field_names.ts";
import { isNative, Mapper } from "./mapper.ts";
import type { Omissions } from "./omissions.ts";
import { RecordReader } from "./records.ts";
import { bytesOf, STDIN } from "./sources.ts";
import { decompressed, LineSplitter } from "./text.ts";

/** How to read, and who is told what was read. */
export interface Reading {
  places: Places;
  omissions: Omissions;
  /** `json` is the event's own line, if it is one of wide's. */
  onEvent(event: Event, json?: string): void;
  /** Is given the lines that were no record. */
  onText?(text: string): void;
  /** Is called after each piece of input, and may make the reading wait. */
  onPiece?(bytes: number): void | Promise<void>;
}

/** Turns the bytes of one source into events. */
export class EventReader {
  readonly #source: string;
  readonly #reading: Reading;
  readonly #lines = new LineSplitter();
  readonly #mapper: Mapper;
  readonly #records: RecordReader;

  constructor(source: string, reading: Reading) {
    this.#source = source;
    this.#reading = reading;
    this.#mapper = new Mapper(reading.places, source === STDIN ? "app" : basename(source).replace(/(?<=.)\..*/, ""));
    this.#records = new RecordReader({
      record: (record, wrapping, json) => {
        if (isNative(record)) reading.onEvent(record as Event, json);
        else reading.onEvent(this.#mapper.toEvent(record, wrapping));
      },
      skipped(line, why, text) {
        reading.omissions.skip(source, line, why);
        if (text !== undefined) reading.onText?.(text);
      },
    });
  }

  /** Reads on, to the end of these bytes. A line that they do not end is held for the next. */
  async read(bytes: AsyncIterable<Uint8Array>): Promise<void> {
    const onBroken = (error: Error): void =>
      this.#reading.omissions.note(this.#source, `the archive breaks off (${error.message})`);
    for await (const piece of decompressed(bytes, onBroken)) {
      for (const line of this.#lines.push(piece)) this.#records.push(line);
      await this.#reading.onPiece?.(piece.length);
    }
  }

  async end(): Promise<void> {
    for (const line of this.#lines.end()) this.#records.push(line);
    this.#records.end();
    const { unreadableTimes } = this.#mapper;
    if (unreadableTimes) {
      this.#reading.omissions.note(
        this.#source,
        `${unreadableTimes} records have a time that is unreadable or ambiguous, and count as having none`,
      );
    }
    await this.#reading.onPiece?.(0);
  }
}

/** Reads a whole source. */
export async function readSource(source: string, reading: Reading): Promise<void> {
  const reader = new EventReader(source, reading);
  await reader.read(bytesOf(source));
  await reader.end();
}
