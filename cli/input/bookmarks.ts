/**
 * How far a file has been read, in a form that outlasts the process. A bookmark knows its file by the content, so it
 * still fits after the file has been renamed or copied, and never fits a new file of the same name or inode.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";

export interface Bookmark {
  /** The end of the last line that has been read. */
  offset: number;
  /** Of the file's first bytes, and of those before the offset. */
  digest: string;
}

export type BytesAt = (offset: number, length: number) => Buffer;

/** How much of the start and of the end of what has been read it takes to know that content again. */
export const MARK_BYTES = 1024;

export function bookmarkAt(offset: number, bytesAt: BytesAt): Bookmark {
  const length = Math.min(offset, MARK_BYTES);
  const hash = createHash("sha256").update(bytesAt(0, length)).update(bytesAt(offset - length, length));
  return { offset, digest: hash.digest("base64url").slice(0, 22) };
}

/** Where to go on in a file, if one of the bookmarks is of its content. */
export function offsetIn(path: string, bookmarks: Bookmark[]): number | undefined {
  const fd = openSync(path, "r");
  const bytesAt: BytesAt = (offset, length) => {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, length && readSync(fd, bytes, 0, length, offset));
  };
  try {
    return bookmarks.toSorted((a, b) => b.offset - a.offset)
      .find(({ offset, digest }) => bookmarkAt(offset, bytesAt).digest === digest)?.offset;
  } finally {
    closeSync(fd);
  }
}
