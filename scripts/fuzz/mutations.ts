import { Buffer } from "node:buffer";
import fc from "fast-check";

/** What is given mutations of its samples. */
export interface Parser {
  samples: string[];
  /** Throws if the parser crashes, or gives what it must not. */
  check(bytes: Uint8Array): unknown;
}

/** What means something to one parser or another. */
const TOKENS = [
  ...`{ } [ ] " \\ : , = ~ < > ! * ** / . - _ % @ | ; ' $ ? & # 0 9 1e999 -0 null true \\u \\ud800 __proto__`.split(
    " ",
  ),
  ...[" ", "\t", "\n", "\r", "\r\n", "\0", "\x1b[", "\x1b]", "\ufeff", "é", "😀", '{"a":', '"a",', "a=b ", "a.", "::"],
].map((token) => Buffer.from(token));

/** Long enough that work which grows with the square of the length is taken for a hang. */
const MOST_BYTES = 400_000;

const piece = fc.oneof(fc.constantFrom(...TOKENS), fc.uint8Array({ minLength: 1, maxLength: 4 }));
const times = fc.oneof({ weight: 12, arbitrary: fc.integer({ min: 1, max: 3 }) }, fc.constantFrom(300, 200_000));
const place = fc.nat(1000);

type Edit = (bytes: Uint8Array) => Uint8Array;

function splice(bytes: Uint8Array, thousandths: number, removed: number, added: Uint8Array, count = 1): Uint8Array {
  const at = Math.floor(bytes.length * thousandths / 1000);
  const filling = added.length ? Buffer.alloc(Math.min(added.length * count, MOST_BYTES), added) : added;
  return Buffer.concat([bytes.subarray(0, at), filling, bytes.subarray(at + removed)]);
}

const edit: fc.Arbitrary<Edit> = fc.oneof(
  fc.tuple(place, fc.nat(3), piece, times).map((how): Edit => (bytes) => splice(bytes, ...how)),
  fc.tuple(place, fc.nat(200)).map((how): Edit => (bytes) => splice(bytes, ...how, new Uint8Array())),
  // Repeats a stretch of the input itself, which is how nesting gets deep and a pattern's own prefix gets long.
  fc.tuple(place, fc.nat(12), times).map(([at, length, count]): Edit => (bytes) =>
    splice(bytes, at, 0, bytes.subarray(Math.floor(bytes.length * at / 1000)).subarray(0, length), count)
  ),
);

/** Valid inputs with a few changes each, which get further into a parser than noise does. */
export function mutationsOf(samples: string[]): fc.Arbitrary<Uint8Array> {
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 })).map(([sample, edits]) =>
    edits.reduce<Uint8Array>((bytes, each) => each(bytes).subarray(0, 2 * MOST_BYTES), Buffer.from(sample))
  );
}
