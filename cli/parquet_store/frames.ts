/**
 * The format of a journal. It is NDJSON: a batch of events, a line each, and then the line
 * `[bytes, checksum, note]` that closes the batch. A batch without that line was never acknowledged.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import type { Bookmark } from "../input/bookmarks.ts";

/** What must reach the disk together with a batch's events, or not at all. */
export interface Note {
  /** The same for a batch that is sent again. */
  key?: string;
  /** How far the followed files have been read, this batch included. */
  bookmarks?: Bookmark[];
  /** Says that every batch before this one has been given to the drains. */
  isPassedOn?: true;
}

export interface Frame {
  /** Whole lines. */
  events: Buffer;
  note: Note;
  /** Where it begins and ends in the bytes that it was read from. */
  start: number;
  end: number;
}

const checksumOf = (events: Buffer, note: string): number => crc32(note, events.length ? crc32(events) : 0);

export function encodeFrame(events: Buffer, note: Note): Buffer {
  const json = JSON.stringify(note);
  return Buffer.concat([events, Buffer.from(`[${events.length},${checksumOf(events, json)},${json}]\n`)]);
}

/** The frames that are whole. Whatever lies between them, or after the last, is torn or damaged. */
export function* framesIn(bytes: Buffer): Iterable<Frame> {
  for (let at = 0, end; at < bytes.length; at = end) {
    const closing = bytes[at] === "[".charCodeAt(0) ? at : bytes.indexOf("\n[", at) + 1 || bytes.length;
    end = bytes.indexOf("\n", closing) + 1;
    if (!end) return;
    const [, length, checksum, note] = /^\[(\d+),(\d+),(.*)]\n$/s.exec(bytes.toString("utf8", closing, end)) ?? [];
    const start = closing - Number(length), events = bytes.subarray(start, closing);
    if (start >= at && checksumOf(events, note) === Number(checksum)) {
      yield { events, note: JSON.parse(note), start, end };
    }
  }
}

/** The lines of a frame's events. */
export const linesIn = (events: Buffer): string[] => events.toString().split("\n").slice(0, -1);
