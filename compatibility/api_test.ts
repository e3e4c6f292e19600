import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { SNAPSHOT, surface } from "./surface.ts";

const recorded = readFileSync(SNAPSHOT, "utf8").trimEnd().split("\n");
const present = surface();

test("nothing that has been released is gone or changed", () => {
  const gone = recorded.filter((line) => !present.includes(line));
  assert.deepEqual(gone, [], "Programs rely on these. Only if one was widened, delete its line from api.txt by hand");
});

test("all that is public has been recorded", () => {
  const added = present.filter((line) => !recorded.includes(line));
  assert.deepEqual(added, [], "If these are meant to be kept for good, record them: npm run api");
});
