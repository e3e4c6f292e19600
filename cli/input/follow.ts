import { Buffer } from "node:buffer";
import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type Bookmark, bookmarkAt } from "./bookmarks.ts";
import { contentOf, fileFormatOf, isPlainFile } from "./content.ts";
import { EventReader, type Reading, readSource } from "./event_reader.ts";
import { FollowedFile, type Position } from "./followed_file.ts";
import { eventsAfter, sqlite, versionOf } from "./formats/sqlite.ts";
import { expand, startOf } from "./sources.ts";

const POLL_MS = 150;
/** How many truncated contents wait for their copy, which may be in a folder that is not followed. */
const MOST_CUT_OFF = 100;
/** An archive is empty at first, and so is known only by its name. */
const ARCHIVE_NAME = /\.(gz|zst|parquet)$/i;
/** A look at a database copies it, and so may take this share of the time. */
const DATABASE_SHARE = 0.1;

/** How files are followed. */
export interface Following {
  /** How much of the end of each file that is there at the start is read. Files that come later are read whole. */
  lastBytes: number;
  /** Where to go on instead, by inode, in files that have been read that far already. */
  offsets?: Map<number, number>;
  /** Is called once that has been read, and then after each look. Says whether to go on. */
  onCaughtUp(): boolean;
}

type Start = Omit<Following, "onCaughtUp">;

/** Gives the function that reads what is new in the file of `sqliteDrain`. */
function followDatabase(path: string, reading: Reading): () => Promise<void> {
  const reader = new EventReader(path, reading);
  let lastId = 0, version = "", nextLook = 0;
  reading.omissions.tallyOf(path).formats.add(sqlite.name);
  return async () => {
    const start = performance.now();
    if (start < nextLook || version === (version = versionOf(path))) return;
    for await (const [events, id] of eventsAfter(path, path, lastId)) {
      lastId = id;
      reader.push(Buffer.from(`${events.join("\n")}\n`));
      await reading.onPiece?.();
    }
    nextLook = start + (performance.now() - start) / DATABASE_SHARE;
  };
}

/** The files that some arguments stand for, from one look to the next. */
export class Follower {
  readonly #reading: Reading;
  /** By inode, since names move. An open file's inode is not given to another. */
  readonly #files = new Map<number, FollowedFile>();
  readonly #databases = new Map<number, () => Promise<void>>();
  /** By inode, the size that each archive had when it was last seen, and whether it has been dealt with. */
  readonly #archives = new Map<number, { size: number; isDone: boolean }>();
  /** How far truncated files had been read. Their last lines may be only in a copy. */
  readonly #cutOff: Position[] = [];

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  /** `start` is given for the first look. */
  async look(paths: string[], start?: Start): Promise<void> {
    const present = new Map(paths.flatMap((path) => {
      const status = statSync(path, { throwIfNoEntry: false });
      return status ? [[status.ino, { path, size: status.size }] as const] : [];
    }));
    for (const file of this.#files.values()) if (file.isTruncated) this.#cut(file);
    for (const [inode, { path, size }] of present) await this.#meet(inode, path, size, start);
    // Copies first, since they have what came before the new content of their originals.
    for (const file of this.#files.values()) await this.#resume(file);
    for (const [inode, file] of this.#files) {
      if (!file.position && file.size && !this.#isCopy(file)) file.startAt(0);
      await file.catchUp(!!start);
      if (!present.has(inode) && this.#files.delete(inode)) await file.close();
    }
    for (const known of [this.#databases, this.#archives]) {
      for (const inode of known.keys()) if (!present.has(inode)) known.delete(inode);
    }
  }

  /** Hands on all that has been read, and says how far that is. */
  bookmarks(): Bookmark[] {
    const ofCutOff = this.#cutOff.map(({ offset, head, tail }) => bookmarkAt(offset, (start) => start ? tail : head));
    return [...this.#files.values()].flatMap((file) => file.bookmark() ?? []).concat(ofCutOff);
  }

  async close(): Promise<void> {
    for (const file of this.#files.values()) await file.close();
  }

  async #meet(inode: number, path: string, size: number, start: Start | undefined): Promise<void> {
    if (this.#files.has(inode)) return;
    const head = startOf(path);
    if (!head || (!size && !start)) return;
    if (fileFormatOf(head) === sqlite) {
      if (!this.#databases.has(inode)) this.#databases.set(inode, followDatabase(path, this.#reading));
      return await this.#databases.get(inode)!();
    }
    if (ARCHIVE_NAME.test(path) || !isPlainFile(path)) return await this.#meetArchive(inode, path, size, !!start);
    const file = new FollowedFile(path, this.#reading), offset = start?.offsets?.get(inode);
    this.#files.set(inode, file);
    if (offset !== undefined) file.startAt(offset);
    else if (start && size) file.startNearEnd(start.lastBytes);
  }

  /** An archive that appears later holds what has been read already, and perhaps the last lines of a truncated file. */
  async #meetArchive(inode: number, path: string, size: number, isFirst: boolean): Promise<void> {
    const seen = this.#archives.get(inode), isWritten = seen?.size === size;
    this.#archives.set(inode, { size, isDone: isFirst || isWritten });
    if (isFirst) return await readSource(path, this.#reading);
    if (!isWritten || seen.isDone || !this.#cutOff.length) return;
    let position: Position | undefined, offset = 0;
    for await (const piece of contentOf(path, this.#reading.omissions)) {
      position ??= this.#takeCutOff(({ head }) => head.equals(piece.subarray(0, head.length)));
      if (!position) return;
      position.reader.push(piece.subarray(Math.max(position.offset - offset, 0)));
      offset += piece.length;
    }
    await position?.reader.end();
  }

  #cut(file: FollowedFile): void {
    file.position!.reader.closeEntries();
    if (this.#cutOff.unshift(file.position!) > MOST_CUT_OFF) this.#cutOff.pop();
    file.position = undefined;
  }

  #takeCutOff(fits: (position: Position) => boolean): Position | undefined {
    const index = this.#cutOff.findIndex((position) => position.head.length > 0 && fits(position));
    return index < 0 ? undefined : this.#cutOff.splice(index, 1)[0];
  }

  /** Goes on in a copy from where its original was truncated. */
  async #resume(file: FollowedFile): Promise<void> {
    if (file.position) return;
    file.position = this.#takeCutOff((position) => file.holds(position));
    await file.catchUp(false);
  }

  /** Whether a file has nothing but what has been read of another, or will be. It is asked again at each look. */
  #isCopy(file: FollowedFile): boolean {
    const { size } = file;
    if (this.#cutOff.some((position) => size <= position.offset && file.startsLike(position))) return true;
    // One that has been truncated since this look began may be the original too.
    return [...this.#files.values()].some((other) => other.position && (file.repeats(other) || other.isTruncated));
  }
}

/** Reads what the arguments stand for as it grows, across rotation by a new name, a rename, or a copy and truncation. */
export async function follow(args: string[], reading: Reading, following: Following): Promise<void> {
  const follower = new Follower(reading);
  await follower.look(expand(args, true), following);
  while (following.onCaughtUp()) {
    await sleep(POLL_MS);
    await follower.look(expand(args, true));
  }
  await follower.close();
}
