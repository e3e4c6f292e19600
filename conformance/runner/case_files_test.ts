import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { listCases, loadCase } from "./case_files.ts";
import { folderOf } from "./fixtures/cases.ts";

const INIT = '{"op":"init"}\n';

const load = (input: string | Uint8Array, expected = "") =>
  loadCase(folderOf({ "a/b.input.ndjson": input, "a/b.expected.ndjson": expected }), "a/b");

test("init is completed member by member, and operations are passed on as written", () => {
  const set = '{"op":"set","fields":{"b":1.0,"2":1e21}}';
  const { about, scenario } = load(
    `{"op":"init","about":"Why.","spec":["3"],"config":{"stacks":true},"id":"x"}\n${set}`,
  );
  assert.equal(about, "Why.");
  assert.deepEqual(scenario.split("\n"), [
    '{"op":"init","config":{"service":"test","stacks":true},"now":"2026-01-01T00:00:00.000Z","id":"x"}',
    set,
    '{"op":"end"}',
    "",
  ]);
});

test("a byte-order mark, CRLF and blank lines change nothing", () => {
  const saved = load('\ufeff{"op":"init"}\r\n\r\n{"op":"emit"}\r\n', "\ufeff\r\n");
  assert.deepEqual(saved, { ...load(`${INIT}{"op":"emit"}`), files: saved.files });
});

test("a malformed case is refused with its file, line and cause", () => {
  const refusals: [string | Uint8Array, string, RegExp][] = [
    ["", "", /b\.input\.ndjson: a case must start with "init"/],
    [`${INIT}{"op":`, "", /b\.input\.ndjson:2: not one JSON object/],
    [`${INIT}[]`, "", /:2: expected an object, got \[\]/],
    [`${INIT}{"op":"job","ops":[{"op":"sett"}]}`, "", /:2: unknown "op": "sett"/],
    [`${INIT}{"op":"end"}`, "", /:2: a case is one scenario/],
    ['{"op":"init","config":1}', "", /:1: "config" must be an object/],
    [Buffer.from(INIT, "utf16le"), "", /b\.input\.ndjson: not UTF-8/],
    [Buffer.from('{"op":"init","id":"ü"}', "latin1"), "", /b\.input\.ndjson: not UTF-8/],
    [INIT, '{"a":1,"a":2}', /b\.expected\.ndjson:1: a: the name stands twice/],
    [INIT, '{"a":{"$match":"("}}', /b\.expected\.ndjson:1: Invalid regular expression/],
    [INIT, '{"a":{"$list":1}}', /:1: \$list needs a whole "count"/],
    [INIT, '{"a":{"$text":[["x"]]}}', /:1: a part of \$text/],
  ];
  for (const [input, expected, message] of refusals) {
    assert.throws(() => load(input, expected), { name: "UsageError", message });
  }
});

test("either file without the other is an error", () => {
  const folder = folderOf({ "a/one.input.ndjson": INIT, "a/two.expected.ndjson": "", "README.md": "" });
  assert.deepEqual(listCases(folder), ["a/one", "a/two"]);
  assert.throws(() => loadCase(folder, "a/one"), /one\.expected\.ndjson: it is missing/);
  assert.throws(() => loadCase(folder, "a/two"), /two\.input\.ndjson: it is missing/);
});

test("a folder without cases is an error", () => {
  assert.throws(() => listCases(folderOf({})), /There is no case in/);
  assert.throws(() => listCases(`${folderOf({})}/absent`), /Cannot read the cases in/);
});
