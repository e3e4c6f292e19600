import assert from "node:assert/strict";
import { test } from "node:test";
import { differences, expand } from "./compare.ts";

const compare = (expected: string, actual: string) => differences(expand(JSON.parse(expected)), JSON.parse(actual));

test("the order of names is ignored, and that of items is not", () => {
  assert.deepEqual(compare('{"a":1,"b":2}', '{"b":2,"a":1}'), []);
  assert.deepEqual(compare('{"a":[1,2]}', '{"a":[2,1]}'), ["a.0: expected 1, got 2", "a.1: expected 2, got 1"]);
});

test("values that look alike stay apart", () => {
  assert.deepEqual(compare('{"a":{},"b":"1","c":null,"d":[]}', '{"a":[],"b":1,"d":[null]}'), [
    "a: expected {}, got []",
    'b: expected "1", got 1',
    "c: expected null, got nothing",
    "d.0: expected nothing, got null",
  ]);
});

test("the names of Object.prototype are plain names", () => {
  assert.deepEqual(compare('{"__proto__":{}}', '{"constructor":1}'), [
    "__proto__: expected {}, got nothing",
    "constructor: expected nothing, got 1",
  ]);
});

test("$match, $text and $list stand for their values", () => {
  const expected = '{"a":{"$match":"^\\\\d+$"},"b":{"$list":{"$text":["x",["yz",2]]},"count":2}}';
  assert.deepEqual(compare(expected, '{"a":"12","b":["xyzyz","xyzyz"]}'), []);
  assert.deepEqual(compare(expected, '{"a":12,"b":["xyzyz"]}'), [
    'a: expected a match of "^\\\\d+$", got 12',
    'b.1: expected "xyzyz", got nothing',
  ]);
  assert.equal(compare('{"$match":"a"}', "{}").length, 1);
});

test("long values are shortened around their difference", () => {
  const padding = "x".repeat(5000);
  const [difference] = differences(`${padding}A${padding}`, `${padding}B${padding}`);
  assert.match(difference, /^\(root\): expected …x+Ax+… \(10003 characters\), got …x+Bx+…/);
  assert.ok(difference.length < 500);
});

test("control characters in names and values are escaped", () => {
  assert.deepEqual(differences({}, { "\u001b[2J": "\u009b\u202e\n" }), [
    '\\u001b[2J: expected nothing, got "\\u009b\\u202e\\n"',
  ]);
});
