/**
 * Reads requests' bodies within a limit for each, and one for all together.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { createGunzip } from "node:zlib";
import { Refusal } from "./refusal.ts";

const LEAST_ROOM = 48 * 2 ** 20;

export class Bodies {
  readonly #mostBytes: number;
  /** How many more bytes may be held. */
  #room: number;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
    this.#room = Math.max(LEAST_ROOM, mostBytes);
  }

  /** A body counts as held until `use` is through with it. */
  async read<Result>(request: IncomingMessage, use: (body: Buffer) => Promise<Result>): Promise<Result> {
    let held = 0;
    const hold = (bytes: number): boolean => bytes <= this.#room && (this.#room -= bytes, held += bytes, true);
    try {
      return await use(await this.#collect(request, hold));
    } finally {
      this.#room += held;
    }
  }

  #collect(request: IncomingMessage, hold: (bytes: number) => boolean): Promise<Buffer> {
    const { "content-length": announced, "content-encoding": encoding = "identity" } = request.headers;
    const tooLarge = (): Refusal =>
      new Refusal(413, `the body has more than ${this.#mostBytes} bytes. Send smaller batches, or raise --max-body`);
    if (Number(announced) > this.#mostBytes) throw tooLarge();
    if (!/^(identity|gzip)$/i.test(encoding)) throw new Refusal(415, "the Content-Encoding must be gzip, or absent");

    return new Promise((resolve, reject) => {
      const unpacker = /gzip/i.test(encoding) ? createGunzip({ chunkSize: 2 ** 16 }) : undefined;
      let pieces: Buffer[] | undefined = [], [received, unpacked] = [0, 0];
      function refuse(refusal: Refusal): void {
        pieces = undefined;
        unpacker?.destroy();
        // The rest is read and dropped, since many clients hear no answer before they have sent all.
        request.unpipe().resume();
        reject(refusal);
      }
      request.on("data", ({ length }) => pieces && (received += length) > this.#mostBytes && refuse(tooLarge()));
      request.once("close", () => request.complete || refuse(new Refusal(400, "the body was cut off")));
      unpacker?.on("error", ({ message }) => refuse(new Refusal(400, `the body is not valid gzip: ${message}`)));
      (unpacker ? request.pipe(unpacker) : request).on("data", (piece: Buffer) => {
        if (!pieces) return;
        if ((unpacked += piece.length) > this.#mostBytes) refuse(tooLarge());
        else if (hold(piece.length)) pieces.push(piece);
        else refuse(new Refusal(429, "the server holds too many requests at once"));
      }).once("end", () => pieces && resolve(Buffer.concat(pieces.splice(0))));
    });
  }
}
