/**
 * A store's folder, and `wide-store.json`, which says what is in it. docs/serve.md describes the format.
 *
 * @module
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Bookmark } from "../input/bookmarks.ts";
import { STORE_MANIFEST } from "../input/sources.ts";
import { UserError } from "../user_error.ts";
import { replaceFile } from "./durable.ts";

const VERSION = 1;
export const [PARTS, JOURNALS, DRAFTS] = ["events", "journal", "tmp"];

/** The folder of the parts whose events have no time, or one that cannot be right. */
export const UNDATED = "undated";
/** A clock that was never set is before the first, and no clock is ahead by more than the second. */
export const [EARLIEST_MS, MOST_AHEAD_MS] = [Date.UTC(2000, 0), 86_400_000];

/** Whether an event's time can be right. If not, it is kept for as long as one of the time that it arrived. */
export const isPlausible = (ms: number, arrived: number): boolean => ms >= EARLIEST_MS && ms <= arrived + MOST_AHEAD_MS;

/** What a part can tell of the events' fields without a look into `event`. */
export interface Layout {
  /** The dotted paths of the fields that are columns too. */
  columns: string[];
  /** Every name at the top of any of its events, unless they are too many to list. */
  names?: string[];
}

/** One Parquet file. It is never changed. */
export interface Part {
  /** The folder below `events`: a day, a month or `UNDATED`. */
  period: string;
  name: string;
  /** A part holds failures or all else, so that a question about failures reads no other event. */
  hasFailures: boolean;
  events: number;
  /** The size of the file, and that of its events as NDJSON. */
  bytes: number;
  rawBytes: number;
  /** The times of its first and last events, or `null` if none has a time. */
  from: number | null;
  to: number | null;
  /** When its last event arrived. */
  arrived: number;
  layout: Layout;
}

export interface Manifest {
  /** The journals up to this number are in the parts. */
  journal: number;
  parts: Part[];
  bookmarks: Bookmark[];
  /** Whether the events go on to ClickHouse, so that this folder holds only those that wait. */
  isSpool: boolean;
}

export const pathOfPart = (folder: string, { period, name }: Pick<Part, "period" | "name">): string =>
  join(folder, PARTS, period, name);

export const pathOfJournal = (folder: string, number: number): string =>
  join(folder, JOURNALS, `${`${number}`.padStart(10, "0")}.ndjson`);

/** The numbers of the journals in a store's folder, the oldest first. */
export function journalsIn(folder: string): number[] {
  try {
    const names = readdirSync(join(folder, JOURNALS)).filter((name) => /^\d+\.ndjson$/.test(name));
    return names.map((name) => parseInt(name)).sort((a, b) => a - b);
  } catch (error) {
    // Git and some archives keep no empty folder.
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw error;
  }
}

export function readManifest(folder: string): Manifest {
  const path = join(folder, STORE_MANIFEST), text = readFileSync(path, "utf8");
  try {
    const { version, layouts, parts, journal, bookmarks, isSpool } = JSON.parse(text);
    if (version > VERSION) {
      throw new UserError(`${folder} is a store of version ${version}, and this wide reads ${VERSION}. Upgrade wide`);
    }
    const withLayout = (part: Part & { layout: number }): Part => ({ ...part, layout: layouts[part.layout] });
    return { journal, bookmarks, isSpool, parts: parts.map(withLayout) };
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`${path} is damaged. Restore it, or import ${join(folder, PARTS)} into a new store`);
  }
}

export function writeManifest(folder: string, { parts, ...rest }: Manifest): Promise<void> {
  // Most parts have the same layout, which is written once.
  const layouts = new Map<string, number>();
  const numbered = parts.map((part) => {
    const layout = JSON.stringify(part.layout);
    if (!layouts.has(layout)) layouts.set(layout, layouts.size);
    return { ...part, layout: layouts.get(layout) };
  });
  const content = { version: VERSION, ...rest, layouts: [...layouts.keys()].map((text) => JSON.parse(text)) };
  return replaceFile(join(folder, STORE_MANIFEST), `${JSON.stringify({ ...content, parts: numbered })}\n`);
}
