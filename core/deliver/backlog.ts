import type { WideEvent } from "../../schema/types.ts";
import { randomId } from "../host/ids.ts";
import { messageOf } from "../host/warn.ts";
import { FATAL, rankOf } from "../levels.ts";
import { byteLength } from "../limit/utf8.ts";
import type { Ledger } from "./drain.ts";

/** Lines that are sent together. */
export interface Batch {
  /** The same for every attempt at these lines, and for no others. */
  id: string;
  lines: string[];
}

/** Where events wait for their turn: in memory, or in a spool. */
export interface Backlog {
  /** How many events wait, and how many bytes they take. */
  readonly size: number;
  readonly bytes: number;
  /** Is set by the queue, and called when events have come by another way than `add`. */
  onAdopted?: () => void;
  add(line: string, importance: number): void;
  /** Takes the oldest events, and at least one of them if there are any. */
  take(events: number, bytes: number): Batch;
  /** Hears that each line of the batch last taken has been delivered or dropped. */
  done?(): void;
  /** Makes what it holds survive the process. */
  persist?(): void;
  /** Lets go of everything, and of the lines that were taken but not delivered. */
  abandon(reason: string, undelivered: string[]): void;
}

interface Entry {
  line: string;
  bytes: number;
  importance: number;
}

/** The importance of an event with audit entries, which is above that of every level. */
export const MOST_IMPORTANT: number = FATAL + 1;

/** What decides the order in which events are shed. */
export function importanceOf(event: Readonly<WideEvent>): number {
  return event.audit ? MOST_IMPORTANT : rankOf(event.level);
}

/** Holds events in memory, up to a number of bytes. */
export class MemoryBacklog implements Backlog {
  bytes = 0;
  #entries: Entry[] = [];
  readonly #mostBytes: number;
  readonly #ledger: Ledger;
  readonly #lastResort: ((lines: string[]) => void) | undefined;

  /** @param lastResort Delivers at once what would be abandoned, for a drain that can. */
  constructor(mostBytes: number, ledger: Ledger, lastResort?: (lines: string[]) => void) {
    this.#lastResort = lastResort;
    this.#mostBytes = mostBytes;
    this.#ledger = ledger;
  }

  get size(): number {
    return this.#entries.length;
  }

  add(line: string, importance: number): void {
    const bytes = byteLength(line) + 1;
    this.#entries.push({ line, bytes, importance });
    this.bytes += bytes;
    if (this.bytes > this.#mostBytes) this.#shed();
  }

  take(events: number, bytes: number): Batch {
    const lines: string[] = [];
    for (const entry of this.#entries) {
      if (lines.length && (lines.length >= events || entry.bytes > bytes)) break;
      lines.push(entry.line);
      bytes -= entry.bytes;
      this.bytes -= entry.bytes;
    }
    this.#entries.splice(0, lines.length);
    return { id: randomId(), lines };
  }

  abandon(reason: string, undelivered: string[]): void {
    const lines = undelivered.concat(this.take(Infinity, Infinity).lines);
    if (!this.#lastResort || !lines.length) return this.#ledger.drop(reason, lines);
    try {
      this.#lastResort(lines);
      this.#ledger.counts.delivered += lines.length;
    } catch (error) {
      this.#ledger.drop(messageOf(error), lines);
    }
  }

  /** Drops the least important events, oldest first. It frees a twentieth, so that this pass is a rare one. */
  #shed(): void {
    const shed: string[] = [];
    const goal = this.#mostBytes * 0.95;
    for (let importance = 0; importance <= MOST_IMPORTANT; importance++) {
      // A more important kind is touched only if the queue is still over its bound without the lesser ones.
      if (this.bytes <= this.#mostBytes) break;
      this.#entries = this.#entries.filter((entry) => {
        if (entry.importance > importance || this.bytes <= goal) return true;
        shed.push(entry.line);
        this.bytes -= entry.bytes;
      });
    }
    this.#ledger.drop("its queue is full", shed);
  }
}
