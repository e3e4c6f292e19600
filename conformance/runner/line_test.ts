import assert from "node:assert/strict";
import { test } from "node:test";
import { readLine } from "./line.ts";

const ENVELOPE = '"wide":1,"timestamp":"2026-01-01T00:00:00.000Z","level":"info","service":"test","request_id":"id-1"';

const read = (text: string) => readLine(new TextEncoder().encode(text));
const problemsOf = (members: string) => read(`{${ENVELOPE},${members}}\n`).problems;

test("right spellings pass", () => {
  for (
    const members of [
      String.raw`"a":"\"\\\b\f\n\r\t\u0000\u001b\u001B / <é😀 \\u00e9 {[,: "`,
      '"a":"\u007f\u2028"',
      '"a":[0,-1,0.1,1e+21,1e-7,0.000001,100000000000000000000,true,false,null]',
      '"a":{"a":{},"b":"a"},"b":[{"a":1},{"a":"b"},{},"a","a"],"__proto__":{"end":true}',
    ]
  ) assert.deepEqual(problemsOf(members), [], members);
});

test("wrong spellings fail, with their path", () => {
  for (
    const [members, problem] of [
      ['"a":{"b":[1,1.0]}', "a.b.1: the number 1.0 must be spelled 1"],
      ['"a":-0', "a: the number -0 must be spelled 0"],
      ['"a":1e21', "a: the number 1e21 must be spelled 1e+21"],
      ['"a":1E-07', "a: the number 1E-07 must be spelled 1e-7"],
      ['"a":9007199254740993', "a: the number 9007199254740993 must be spelled 9007199254740992"],
      [String.raw`"a":"\/"`, String.raw`a: the escape \/ must be written as the character itself`],
      [String.raw`"\u003c":1`, String.raw`<: the escape \u003c must be written as the character itself`],
      [String.raw`"a":"\ud83d\ude00"`, String.raw`a: the escape \ud83d\ude00 must be written as the character itself`],
      [String.raw`"a":"\u000a"`, String.raw`a: the escape \u000a must be written as \n`],
      [String.raw`"a":"\ud83d"`, "a: the string holds a lone surrogate"],
      ['"a":[{"b":1,"b":1}]', "a.0.b: the name stands twice"],
      ['"wide":1', "wide: the name stands twice"],
    ]
  ) assert.deepEqual(problemsOf(members), [problem]);
});

test("a line is one object, and ends in a bare line feed", () => {
  assert.match(read(`{${ENVELOPE}}\r\n`).problems[0], /^white space between tokens \("\\r"/);
  assert.match(read(`{${ENVELOPE}}`).problems[0], /without a line feed/);
  for (const text of ["\n", "[]\n", "null\n", `{${ENVELOPE}}{${ENVELOPE}}\n`, `\ufeff{${ENVELOPE}}\n`]) {
    assert.equal(read(text).kind, "stray", text);
  }
});

test("events and problem reports are held to their schemas", () => {
  assert.match(problemsOf('"duration_ms":"12"').join(), /duration_ms: breaks the event schema .* got "12"/);
  assert.match(
    read('{"report":{"type":"about:blank","title":"Gone"}}\n').problems.join(),
    /problem schema .*required .*'status'/,
  );
});

test("a driver's own lines may be spelled freely, and an event may have their names", () => {
  assert.deepEqual(read('{"report": "a\\/b"}\n'), { kind: "report", value: { report: "a/b" }, problems: [] });
  assert.equal(read('{"end": true}\n').kind, "end");
  assert.equal(read(`{${ENVELOPE},"end":true,"report":1}\n`).kind, "event");
});
