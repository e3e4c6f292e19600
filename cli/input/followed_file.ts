import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { type Bookmark, bookmarkAt, MARK_BYTES } from "./bookmarks.ts";
import { EventReader, type Reading } from "./event_reader.ts";
import { TABLE_NAME } from "./formats/csv.ts";
import { parseObject } from "./json_scanner.ts";

const QUIET_MS = 60_000;
const PIECE_BYTES = 1 << 18;

/** How far some content has been read, wherever that content now is. */
export interface Position {
  offset: number;
  head: Buffer;
  /** The bytes before the offset. */
  tail: Buffer;
  reader: EventReader;
}

/** A file that is held open, so that its last lines are still read after it has been renamed or deleted. */
export class FollowedFile {
  readonly path: string;
  /** Unset until it is known whether the file is new, or a copy of one that has been read. */
  position: Position | undefined;
  readonly #reading: Reading;
  readonly #fd: number;

  constructor(path: string, reading: Reading) {
    this.path = path;
    this.#reading = reading;
    this.#fd = openSync(path, "r");
  }

  get size(): number {
    return fstatSync(this.#fd).size;
  }

  /** Whether it no longer has what has been read of it, as after logrotate's `copytruncate`. It may have grown again. */
  get isTruncated(): boolean {
    return !!this.position && !this.holds(this.position);
  }

  holds({ offset, head, tail }: Position): boolean {
    return this.#has(0, head) && this.#has(offset - tail.length, tail);
  }

  /** Whether all of it could be the start of that content. */
  startsLike({ head }: Position): boolean {
    return head.length > 0 && this.#has(0, head.subarray(0, this.size));
  }

  /** Whether it is a copy of another file, as far as it goes. */
  repeats(original: FollowedFile): boolean {
    const start = Math.max(this.size - MARK_BYTES, 0);
    return [0, start].every((offset) => original.#has(offset, this.#bytesAt(offset, MARK_BYTES)));
  }

  /** Starts at the first line of the last so many bytes. */
  startNearEnd(lastBytes: number): void {
    const offset = this.size - lastBytes;
    // UTF-16 is known only by its start, and a table by its header.
    const isWhole = offset <= 0 || this.#bytesAt(0, 4).includes(0) || TABLE_NAME.test(this.path);
    this.startAt(isWhole ? 0 : offset + this.#bytesAt(offset - 1, PIECE_BYTES).indexOf(10));
  }

  startAt(offset: number): void {
    const length = Math.min(offset, MARK_BYTES), reader = new EventReader(this.path, this.#reading);
    this.position = { offset, head: this.#bytesAt(0, length), tail: this.#bytesAt(offset - length, length), reader };
  }

  /** Reads what is new. With `isLastLook` no entry is left waiting for its stack trace. */
  async catchUp(isLastLook: boolean): Promise<void> {
    const { position } = this;
    if (!position) return;
    const { reader, offset } = position;
    for (let bytes; (bytes = this.#nextBytes(position)).length;) {
      reader.push(bytes);
      await this.#reading.onPiece?.();
    }
    // The last line may lack its end for good. JSON shows whether it is whole, and of other text only age can tell.
    const isQuiet = Date.now() - fstatSync(this.#fd).mtimeMs > QUIET_MS;
    reader.settle((line) => line.startsWith("{") ? !!parseObject(line) : isQuiet);
    if (isLastLook || position.offset === offset) reader.closeEntries();
    await this.#reading.onPiece?.();
  }

  /** Hands on the entry that waits for a stack trace, and gives the end of the last line that has been read. */
  bookmark(): Bookmark | undefined {
    if (!this.position) return;
    const { reader, head, tail } = this.position;
    let { offset } = this.position;
    reader.closeEntries();
    // The file may have been truncated just now.
    if (reader.isBetweenLines) return bookmarkAt(offset, (start) => start ? tail : head);
    for (let lineEnd = 0; offset && !lineEnd; offset += lineEnd) {
      const length = Math.min(offset, PIECE_BYTES);
      lineEnd = this.#bytesAt(offset -= length, length).lastIndexOf(10) + 1;
    }
    return bookmarkAt(offset, (start, length) => this.#bytesAt(start, length));
  }

  async close(): Promise<void> {
    await this.position?.reader.end();
    closeSync(this.#fd);
  }

  /** They are read together with the bytes before them, so that a truncation just then cannot pass unseen. */
  #nextBytes(position: Position): Buffer {
    const { offset, head, tail } = position;
    const all = this.#bytesAt(offset - tail.length, PIECE_BYTES), bytes = all.subarray(tail.length);
    if (!bytes.length || !tail.equals(all.subarray(0, tail.length))) return Buffer.alloc(0);
    position.offset += bytes.length;
    position.tail = Buffer.from(all.subarray(-MARK_BYTES));
    if (offset < MARK_BYTES) position.head = Buffer.concat([head, bytes], Math.min(position.offset, MARK_BYTES));
    // A writer that does not append goes on at its old offset after a truncation, which leaves zeros before it.
    const isHole = tail.every((byte) => !byte) && !bytes[0] && !bytes[1];
    if (!isHole) return bytes;
    const start = bytes.findIndex((byte) => byte > 0);
    return start < 0 ? Buffer.from("\n") : bytes.subarray(start);
  }

  #has(offset: number, bytes: Buffer): boolean {
    return bytes.equals(this.#bytesAt(offset, bytes.length));
  }

  #bytesAt(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, length && readSync(this.#fd, bytes, 0, length, offset));
  }
}
