import { readFileSync } from "node:fs";
import { messageOf } from "./show.ts";
import { UsageError } from "./usage_error.ts";

/**
 * Reads a user's file of UTF-8, with or without a byte-order mark.
 *
 * @throws {UsageError} If it cannot be read, or is in another encoding.
 */
export function readText(file: string, ifMissing = "there is no such file"): string {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new UsageError(`${file}: ${isMissing ? ifMissing : messageOf(error)}`);
  }
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    // UTF-16 without a byte-order mark decodes as UTF-8 that is full of NULs.
    if (!text.includes("\0")) return text;
  } catch {
    // Reported below.
  }
  throw new UsageError(`${file}: not UTF-8; save it in that encoding`);
}
