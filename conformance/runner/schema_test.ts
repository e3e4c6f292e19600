import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { violations } from "./schema.ts";

function samples(file: string) {
  const text = readFileSync(new URL(`../schema/${file}`, import.meta.url), "utf8");
  const lines = text.split("\n").filter((line) => line !== "");
  assert.ok(lines.length > 0, `${file} is empty`);
  return lines.map((line) => JSON.parse(line));
}

for (const { about, event } of samples("valid.ndjson")) {
  test(`valid: ${about}`, () => assert.deepEqual(violations("event", event), []));
}

for (const { about, event, path } of samples("invalid.ndjson")) {
  test(`invalid: ${about}`, () => {
    const paths = violations("event", event).map(({ path }) => path);
    assert.ok(paths.includes(path), `expected a violation at "${path}", got ${JSON.stringify(paths)}`);
  });
}
