/**
 * Stores the lines of files as they grow. How far each has been read goes to the disk with its events, so a restart
 * neither loses a line nor stores one twice.
 *
 * @module
 */
import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Warn } from "../../core/host/warn.ts";
import { type Bookmark, offsetIn } from "../input/bookmarks.ts";
import { isPlainFile } from "../input/content.ts";
import type { Places } from "../input/field_names.ts";
import { Follower } from "../input/follow.ts";
import { Omissions } from "../input/omissions.ts";
import { expand, nameOf } from "../input/sources.ts";
import { Batch, type Mask } from "./batch.ts";
import type { Intake } from "./intake.ts";

const LOOK_MS = 200;
const RETRY_MS = 1000;
const BATCH_CHARACTERS = 2 ** 21;

export interface Followed {
  /** Files, folders and globs. */
  args: string[];
  /** From the last run. */
  bookmarks: Bookmark[];
  places: Places;
  mask: Mask;
}

/** Goes on until the signal aborts. What it has read and not stored by then is read again at the next start. */
export async function followLogs(followed: Followed, intake: Intake, warn: Warn, signal: AbortSignal): Promise<void> {
  const skip = (source: string, line: number, why: string): void => {
    intake.counts.skipped++;
    warn("a followed file has a line that is no event", `${nameOf(source)}:${line} ${why}`);
  };
  const newBatch = (): Batch => new Batch(followed.mask, (line, why) => skip("a file", line, why), new Date());
  let batch = newBatch();

  async function store(): Promise<void> {
    const bookmarks = follower.bookmarks(), full = batch;
    batch = newBatch();
    while (full.lines.length) {
      signal.throwIfAborted();
      // The intake has told of its trouble, and the files can wait.
      if (!intake.obstacle && await intake.keep(full, undefined, bookmarks).catch(() => false)) return;
      await setTimeout(RETRY_MS, undefined, { signal });
    }
  }
  const follower = new Follower({
    places: followed.places,
    omissions: Object.assign(new Omissions(), { showSkipped: skip }),
    onEvent: (...event) => batch.add(...event),
    onPiece: () => batch.characters >= BATCH_CHARACTERS ? store() : undefined,
  });
  // An archive holds what has been read already, and has no place in it to remember.
  const paths = (): string[] => expand(followed.args, true).filter((path) => isPlainFile(path));

  for (let isFirst = true; !signal.aborted;) {
    try {
      const present = paths();
      const offsetOf = (
        path: string,
      ): [number, number] => [statSync(path).ino, offsetIn(path, followed.bookmarks) ?? 0];
      await follower.look(
        present,
        isFirst ? { lastBytes: Infinity, offsets: new Map(present.map(offsetOf)) } : undefined,
      );
      isFirst = false;
      await store();
    } catch (error) {
      if (!signal.aborted) warn("a file cannot be followed", error);
    }
    await setTimeout(LOOK_MS);
  }
}
