import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { EventReader, type Reading, readSource } from "./event_reader.ts";
import { parseObject } from "./json_scanner.ts";
import { expand } from "./sources.ts";

const POLL_MS = 150;
const QUIET_MS = 60_000;
const PIECE_BYTES = 1 << 18;

/** A file that is held open, so that its last lines are still read after it has been renamed or deleted. */
class FollowedFile {
  readonly #path: string;
  readonly #reading: Reading;
  readonly #fd: number;
  #offset: number;
  #reader: EventReader;

  constructor(path: string, reading: Reading, lastBytes: number, offset?: number) {
    this.#path = path;
    this.#reading = reading;
    this.#fd = openSync(path, "r");
    this.#reader = new EventReader(path, reading);
    this.#offset = offset ?? this.#lineStartAfter(fstatSync(this.#fd).size - lastBytes);
  }

  async catchUp(): Promise<void> {
    const { size, mtimeMs } = fstatSync(this.#fd);
    // It was truncated in place, as logrotate's `copytruncate` does.
    if (size < this.#offset) [this.#offset, this.#reader] = [0, new EventReader(this.#path, this.#reading)];
    if (size > this.#offset) await this.#reader.read(this.#newBytes());
    // The last line may lack its end for good. JSON shows whether it is whole, and of other text only age can tell.
    this.#reader.settle((line) => line.startsWith("{") ? !!parseObject(line) : Date.now() - mtimeMs > QUIET_MS);
    await this.#reading.onPiece?.();
  }

  async close(): Promise<void> {
    await this.#reader.end();
    closeSync(this.#fd);
  }

  #bytesAt(offset: number): Uint8Array {
    const bytes = new Uint8Array(PIECE_BYTES);
    return bytes.subarray(0, readSync(this.#fd, bytes, 0, bytes.length, offset));
  }

  async *#newBytes(): AsyncIterable<Uint8Array> {
    for (let bytes; (bytes = this.#bytesAt(this.#offset)).length;) {
      this.#offset += bytes.length;
      yield bytes;
    }
  }

  #lineStartAfter(offset: number): number {
    // UTF-16 is known only by its start.
    if (offset <= 0 || this.#bytesAt(0).subarray(0, 4).includes(0)) return 0;
    return offset + this.#bytesAt(offset - 1).indexOf(10);
  }
}

/** How files are followed. */
export interface Following {
  /** How much of the end of each file that is there at the start is read. Files that come later are read whole. */
  lastBytes: number;
  /** Where to go on instead, by inode, in files that have been read that far already. */
  offsets?: Map<number, number>;
  /** Is called once that has been read, and then after each look. Says whether to go on. */
  onCaughtUp(): boolean;
}

/** Reads what the arguments stand for as it grows, across rotation by a new name, a rename or truncation. */
export async function follow(args: string[], reading: Reading, following: Following): Promise<void> {
  const { lastBytes, offsets, onCaughtUp } = following;
  /** By inode, since names move. An open file's inode is not given to another. */
  const followed = new Map<number, FollowedFile>();
  for (let isFirst = true;; isFirst = false, await sleep(POLL_MS)) {
    const present = new Map(
      expand(args, true).flatMap((path) => {
        const status = statSync(path, { throwIfNoEntry: false });
        return status ? [[status.ino, path] as const] : [];
      }),
    );
    for (const [inode, file] of followed) {
      await file.catchUp();
      if (!present.has(inode) && followed.delete(inode)) await file.close();
    }
    for (const [inode, path] of present) {
      // An archive that appears later holds what has been read already.
      if (path.endsWith(".gz")) await (isFirst && readSource(path, reading));
      else if (!followed.has(inode)) {
        const file = new FollowedFile(
          path,
          reading,
          isFirst ? lastBytes : Infinity,
          isFirst ? offsets?.get(inode) : undefined,
        );
        followed.set(inode, file);
        await file.catchUp();
      }
    }
    if (!onCaughtUp()) break;
  }
  for (const file of followed.values()) await file.close();
}
