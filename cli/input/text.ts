/**
 * Bytes to lines, whatever they were saved as: gzip, UTF-16, a byte-order mark, any line ending.
 *
 * @module
 */
import { Buffer, isAscii } from "node:buffer";
import { pipeline } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { createGunzip } from "node:zlib";

/** A longer line is refused. It is what DuckDB takes, too. */
export const MOST_LINE_LENGTH = 16 * 2 ** 20;

/** Stands for a line that was refused. */
export const TOO_LONG: unique symbol = Symbol("too long");
export type Line = string | typeof TOO_LONG;

type Decode = (bytes: Uint8Array) => string;

/** Logs start with ASCII, so UTF-16 shows by its zero bytes even without a mark. */
function utf16Kind([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
}

export function isUtf16(start: Uint8Array): boolean {
  return !!utf16Kind(start);
}

function decoderFor(start: Uint8Array): Decode {
  const kind = utf16Kind(start);
  if (!kind) {
    const decoder = new StringDecoder("utf8");
    return ({ buffer, byteOffset, length }) => {
      const bytes = Buffer.from(buffer, byteOffset, length);
      // Most logs are ASCII, which only has to be copied.
      return length && isAscii(bytes) ? decoder.end() + bytes.toString("latin1") : decoder.write(bytes);
    };
  }
  const decoder = new TextDecoder(kind);
  return (bytes) => decoder.decode(bytes, { stream: true });
}

/** The text of a small file. */
export function decodeAll(bytes: Uint8Array): string {
  return decoderFor(bytes)(bytes).replace(/^\ufeff/, "");
}

/** Cuts a stream of bytes into lines, and holds no more than one line of it. */
export class LineSplitter {
  #decode: Decode | undefined;
  #rest = "";
  #isTooLong = false;
  #endedInReturn = false;

  /** The start of a line that has not ended. */
  get held(): string {
    return this.#rest;
  }

  get isBetweenLines(): boolean {
    return !this.#rest && !this.#isTooLong && !this.#endedInReturn;
  }

  push(bytes: Uint8Array): Line[] {
    let text = (this.#decode ??= decoderFor(bytes))(bytes);
    if (this.#endedInReturn && text.startsWith("\n")) text = text.slice(1);
    this.#endedInReturn = text.endsWith("\r");
    const pieces = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    const last = pieces.pop()!;
    const lines: Line[] = pieces;
    if (pieces.length) {
      this.#hold(pieces[0]);
      lines[0] = this.#release();
    }
    this.#hold(last);
    return lines;
  }

  /** Gives the last line, if the input did not end it. */
  end(): Line[] {
    return this.#rest || this.#isTooLong ? [this.#release()] : [];
  }

  #hold(text: string): void {
    this.#isTooLong ||= this.#rest.length + text.length > MOST_LINE_LENGTH;
    this.#rest = this.#isTooLong ? "" : this.#rest + text;
  }

  #release(): Line {
    // A character takes up to three bytes.
    this.#isTooLong ||= this.#rest.length > MOST_LINE_LENGTH / 3 && Buffer.byteLength(this.#rest) > MOST_LINE_LENGTH;
    const line = this.#isTooLong ? TOO_LONG : this.#rest;
    this.#rest = "";
    this.#isTooLong = false;
    return line;
  }
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Passes bytes on, decompressed if they are gzip. An archive that breaks off is reported, after what it held. */
export async function* decompressed(
  source: AsyncIterable<Uint8Array>,
  onBroken: (error: Error) => void,
): AsyncIterable<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]();
  try {
    const first = await chunks.next();
    if (first.done) return;
    const isPacked = isGzip(first.value);
    const all = (async function* () {
      for (let next: IteratorResult<Uint8Array> = first; !next.done; next = await chunks.next()) {
        // zlib asks for the next piece before it is through with this one.
        yield isPacked ? new Uint8Array(next.value) : next.value;
      }
    })();
    yield* isPacked ? pipeline(all, createGunzip({ chunkSize: 1 << 18 }), () => {}) : all;
  } catch (error) {
    if (!String((error as { code?: string }).code).startsWith("Z_")) throw error;
    onBroken(error as Error);
  } finally {
    await chunks.return?.();
  }
}
