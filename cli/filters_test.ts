import assert from "node:assert/strict";
import { test } from "node:test";
import { parseFilters, where } from "./filters.ts";

const event = { level: "info", service: "shop", note: 'Said "Hello"', "a b": "=1" };

test("a condition may have spaces around its parts, and a million of them are refused without a hang", () => {
  assert.ok(where("  a b == =1").test(event));
  assert.throws(() => where(`${" ".repeat(1e6)}a`), /a condition looks like/);
  assert.throws(() => where(" =1"), /a condition looks like/);
});

test("--grep finds text as it was logged, in any case", () => {
  const finds = (grep) => parseFilters({ grep })[0].test(event);
  assert.deepEqual(['said "hello"', "SHOP", "goodbye"].map(finds), [true, true, false]);
});
