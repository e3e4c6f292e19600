import { Buffer } from "node:buffer";

const NEWLINE = 10;

/** Regroups bytes into blocks of at least `size` that end with a line, where there is a line's end to be had. */
export async function* blocksOf(pieces: AsyncIterable<Uint8Array>, size: number): AsyncIterable<Uint8Array> {
  let held: Uint8Array[] = [], length = 0;
  for await (const piece of pieces) {
    if (length + piece.length < size) {
      length += held[held.push(piece) - 1].length;
      continue;
    }
    const end = piece.lastIndexOf(NEWLINE) + 1 || piece.length;
    yield Buffer.concat([...held, piece.subarray(0, end)]);
    held = [piece.subarray(end)];
    length = piece.length - end;
  }
  if (length) yield Buffer.concat(held);
}

export function endsLine(block: Uint8Array): boolean {
  return block.at(-1) === NEWLINE;
}
