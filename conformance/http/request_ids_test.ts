import assert from "node:assert/strict";
import { test } from "node:test";
import { murmur3, requestId } from "./request_ids.ts";

test("the hash gives the specification's vectors", () => {
  assert.deepEqual(["", "a", "ab", "abc", "abcd"].map((id) => murmur3(id)), [
    0,
    1009084850,
    2613040991,
    3017643002,
    1139631978,
  ]);
  assert.deepEqual([0, 42, 4294967295].map((seed) => murmur3("req-1", seed)), [57111386, 1866623184, 1820869]);
  assert.equal(murmur3("4bf92f3577b34da6a3ce929d0e0e4736"), 1210244996);
});

test("an id has the fate that was asked for", () => {
  for (const label of "abcdefgh") {
    assert.ok(murmur3(requestId(label, "kept")) < 2 ** 31);
    assert.ok(murmur3(requestId(label, "sampled out")) >= 2 ** 31);
  }
});
