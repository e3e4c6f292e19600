/**
 * Decides which parts are removed, and which are merged.
 *
 * @module
 */
import { groupBy } from "../group_by.ts";
import { type Part, UNDATED } from "./manifest.ts";

/** How much a store keeps. */
export interface Retention {
  keepMs?: number;
  mostBytes?: number;
}

/** Parts to take out. What `keepFrom` leaves of their events, or all of them, is written anew, unless they are dropped. */
export interface Chore {
  parts: Part[];
  isDropped?: boolean;
  keepFrom?: number;
}

/** So many parts of one size become one of the next size, so an event is rewritten only a few times. */
const MERGED_AT_ONCE = 8;
/** As NDJSON: a part of this size is left alone, and no merge reads more than the second. */
const [LARGE_BYTES, MOST_MERGED_BYTES] = [2 ** 23, 2 ** 26];
/** A period to which nothing has been added for so long is over, and is merged whatever the sizes. */
const QUIET_MS = 3_600_000;
/** A part is rewritten once its oldest event is overdue by this share of the time to keep. */
const SLACK = 0.1;

/** The time by which a part grows old. */
const ageOf = ({ period, to, arrived }: Part): number => period === UNDATED ? arrived : to!;

function overdue(parts: Part[], keepMs: number, now: number): Chore | undefined {
  const expired = parts.filter((part) => ageOf(part) < now - keepMs);
  if (expired.length) return { parts: expired, isDropped: true };
  const partly = parts.find(({ period, from }) => period !== UNDATED && from! < now - keepMs * (1 + SLACK));
  return partly && { parts: [partly], keepFrom: now - keepMs };
}

function surplus(parts: Part[], mostBytes: number): Chore | undefined {
  let bytes = parts.reduce((sum, part) => sum + part.bytes, 0);
  const oldest = parts.toSorted((a, b) => ageOf(a) - ageOf(b))
    .filter((part) => bytes > mostBytes && (bytes -= part.bytes, true));
  return oldest.length ? { parts: oldest, isDropped: true } : undefined;
}

function crowd(parts: Part[], now: number, largeBytes: number): Chore | undefined {
  const small = parts.filter(({ rawBytes }) => rawBytes < largeBytes);
  // Merged with a later one, an undated part would start to age anew.
  const placeOf = ({ period, hasFailures, arrived }: Part): string =>
    `${period} ${hasFailures} ${period === UNDATED && Math.floor(arrived / QUIET_MS)}`;
  for (const together of groupBy(small, placeOf).values()) {
    const isOver = together.every(({ arrived }) => arrived < now - QUIET_MS);
    const sizeOf = ({ rawBytes }: Part): number =>
      isOver ? 0 : Math.floor(Math.log(largeBytes / rawBytes) / Math.log(MERGED_AT_ONCE));
    for (const alike of groupBy(together, sizeOf).values()) {
      let room = Math.min(MOST_MERGED_BYTES, largeBytes * MERGED_AT_ONCE);
      if (alike.length >= (isOver ? 2 : MERGED_AT_ONCE)) {
        return { parts: alike.filter(({ rawBytes }) => (room -= rawBytes) >= 0) };
      }
    }
  }
}

/** What is most urgent, if anything is to be done. */
export function nextChore(parts: Part[], { keepMs, mostBytes = Infinity }: Retention, now: number): Chore | undefined {
  // Under a small cap, merging must not make a part whose removal would empty the store.
  const largeBytes = Math.min(LARGE_BYTES, mostBytes / MERGED_AT_ONCE);
  return (keepMs ? overdue(parts, keepMs, now) : undefined) ?? surplus(parts, mostBytes) ??
    crowd(parts, now, largeBytes);
}
