import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import ts from "../ports/ts.ts";
import type { OptionalTopic } from "../runner/port.ts";
import { generate, toNdjson } from "./scenario.ts";
import { namesExist } from "./shrink.ts";
import { fuzzName, runFuzz } from "./suite.ts";

const PATIENT_MS = 60_000;

const right = ts.drivers.find(({ name }) => name === "bun")!;
const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** The right driver, with its output put through a `sed` script. */
const tampered = (script: string) => ({
  name: "tampered",
  command: ["/bin/sh", "-c", `"$@" | sed -u '${script}'`, "sh", ...right.command],
});

test("a scenario depends on its seed and number alone", () => {
  assert.deepEqual(generate(7, 3), generate(7, 3));
  assert.notDeepEqual(generate(7, 3).slice(1), generate(8, 3).slice(1));
  assert.notDeepEqual(generate(7, 3).slice(1), generate(7, 4).slice(1));
});

test("scenarios use every operation and tag, and only names that exist", () => {
  const scenarios = numbers(300).map((number) => generate(1, number));
  const text = scenarios.map(toNdjson).join("");
  const protocol = readFileSync(new URL("../PROTOCOL.md", import.meta.url), "utf8");
  const table = /^## Operations.*^## Values/ms.exec(protocol)![0];
  const operations = [...table.matchAll(/^\| `(\w+)`/gm)].map(([, op]) => `{"op":"${op}"`).slice(1);
  const tags = [...protocol.matchAll(/^\| `(\{"\$\w+":)/gm)].map(([, tag]) => tag);
  assert.ok(operations.length >= 20 && tags.length >= 15);
  const unused = [...operations, ...tags].filter((start) => !text.includes(start));
  assert.deepEqual(unused, []);
  assert.ok(scenarios.every((scenario) => namesExist(scenario)));
});

test("scenarios use an optional part unless it is lacked", () => {
  const marks = (...lacks: OptionalTopic[]) => {
    const text = numbers(300).map((number) => toNdjson(generate(1, number, lacks))).join("");
    return [/"op":"call"/, /"trace":true/, /"op":"job","as":"\w+","operation":"\w*","headers"/].map((mark) =>
      mark.test(text)
    );
  };
  assert.deepEqual(marks(), [true, true, true]);
  assert.deepEqual(marks("calls"), [false, true, true]);
  assert.deepEqual(marks("traces"), [true, false, false]);
});

test("two runs of a right driver agree, though their span ids are random", async () => {
  const verdicts = await runFuzz([right, { ...right, name: "again" }], 1, numbers(200).map(fuzzName), PATIENT_MS);
  assert.equal(verdicts.length, 200);
  assert.deepEqual(verdicts.filter(({ problems }) => problems.length > 0), []);
});

test("a disagreement is shrunk, and saved as a case's input", async () => {
  const wrong = tampered('s/"outcome":"aborted"/"outcome":"ok"/');
  const number = numbers(200).find((number) => {
    const [{ config }, first] = generate(1, number);
    return first.aborted && !/sampling|level/.test(JSON.stringify(config));
  })!;
  const [{ problems, notes }] = await runFuzz([right, wrong], 1, [fuzzName(number)], PATIENT_MS);
  assert.match(problems[0], /outcome: bun wrote "aborted", tampered wrote "ok"/);

  const file = notes![1].replace("shrunk scenario: ", "");
  const saved = readFileSync(file, "utf8");
  rmSync(dirname(file), { recursive: true });
  assert.match(saved, /^\{"op":"init".*"aborted":true/s);
  assert.ok(saved.length < toNdjson(generate(1, number)).length);
});

test("drivers that agree on an invalid event fail", async () => {
  const wrong = tampered('s/"wide":1/"wide":2/');
  const [{ problems, notes }] = await runFuzz([wrong, wrong], 1, [fuzzName(2)], PATIENT_MS);
  rmSync(dirname(notes![1].replace(/^[^/]*/, "")), { recursive: true });
  assert.match(problems[0], /wide: breaks the event schema/);
});
