// Each file in fixtures/ is a project in one language. `=== name` starts a source file, and a line that must be
// reported ends in `← rule`, or `← rule: suggestion`. Every other line is a passing example.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { temporaryFolders } from "../../../test_support/programs.ts";
import { languageOf, LANGUAGES } from "../languages/mod.ts";
import { lint } from "../linter.ts";
import { RULE_NAMES } from "./mod.ts";

const newFolder = temporaryFolders();
const FIXTURES = new URL("../fixtures/", import.meta.url);
const WIDE_ONLY = ["unexplained-error", "unemitted-logger"];
const rules = Object.fromEntries(RULE_NAMES.map((name) => [name, "error"]));

function readFixture(fixture) {
  const [, ...parts] = readFileSync(new URL(fixture, FIXTURES), "utf8").split(/^=== (.*)\n/m);
  const [files, expected] = [{}, []];
  while (parts.length) {
    const [file, text] = parts.splice(0, 2);
    files[file] = text.replace(/ ← .*/g, "");
    text.split("\n").forEach((code, index) => {
      const [, rule, suggestion] = / ← ([\w-]+)(?:: (.*))?/.exec(code) ?? [];
      if (rule) expected.push({ place: `${file}:${index + 1} ${rule}`, rule, suggestion });
    });
  }
  return { files, expected, language: languageOf(Object.keys(files)[0]) };
}

function lintFiles(files, change = (text) => text) {
  const folder = newFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), change(text));
  return lint([folder], { folder, rules, ignore: [], loggers: [] });
}

const placeOf = ({ file, line, rule }) => `${basename(file)}:${line} ${rule}`;
const fixtures = readdirSync(FIXTURES).map(readFixture);

test("every language has examples", () => {
  assert.deepEqual(new Set(fixtures.map(({ language }) => language)), new Set(LANGUAGES));
});

for (const { files, expected, language } of fixtures) {
  const places = expected.map(({ place }) => place).sort();

  test(`${language.name}: every rule reports its failing examples, and no other line`, async () => {
    const { findings, unparsed } = await lintFiles(files);
    assert.deepEqual(unparsed, []);
    assert.deepEqual(findings.map(placeOf).sort(), places);
    for (const { place, suggestion } of expected.filter(({ suggestion }) => suggestion)) {
      assert.equal(findings.find((each) => placeOf(each) === place).suggestion, suggestion);
    }
    const covered = RULE_NAMES.filter((name) => language.wide || !WIDE_ONLY.includes(name));
    assert.deepEqual(new Set(expected.map(({ rule }) => rule)), new Set(covered));
  });

  test(`${language.name}: line endings and encodings change nothing`, async () => {
    for (
      const change of [
        (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
        (text) => text.replaceAll("\n", "\r"),
        (text) => new Uint8Array(new Uint16Array(Array.from(`\ufeff${text}`, (each) => each.charCodeAt(0))).buffer),
        (text) => text.replaceAll("Started", "Débuté 😀"),
      ]
    ) assert.deepEqual((await lintFiles(files, change)).findings.map(placeOf).sort(), places);
  });

  test(`${language.name}: a file that breaks off anywhere is read without a crash`, async () => {
    const cuts = Object.entries(files).flatMap(([name, text]) =>
      Array.from({ length: 12 }, (_, step) => [`${step}_${name}`, text.slice(0, text.length * (step + 1) / 13)])
    );
    const { unparsed } = await lintFiles(Object.fromEntries(cuts));
    assert.ok(unparsed.length > 5);
    assert.deepEqual(unparsed.filter(({ line }) => !line), []);
  });
}
