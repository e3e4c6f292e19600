/** The package as a stranger has it: installed from its tarball, outside the repository. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { succeed } from "../scripts/suite.ts";
import { temporaryFolders } from "../test_support/programs.ts";
import { ROOT } from "./runner/port.ts";

const port = temporaryFolders()();
await succeed(["npm", "pack", "--pack-destination", port], { cwd: "conformance" });
const [tarball] = readdirSync(port);
writeFileSync(join(port, "package.json"), "{}");
await succeed(["npm", "install", "--no-audit", "--no-fund", "--prefer-offline", `./${tarball}`], { cwd: port });

const installed = join(port, "node_modules/@x/wide-conformance");
const env = { PATH: process.env.PATH, HOME: process.env.HOME };
const shell = (line) => spawnSync("/bin/sh", ["-c", line], { cwd: port, env, encoding: "utf8" });
const conformance = (flags) => shell(`node_modules/.bin/wide-conformance ${flags}`);

const places = [...conformance("--help").stdout.matchAll(/^ {2}(?:the|a) .*? {2,}(\/.*)$/gm)].map(([, path]) => path);
copyFileSync(places.at(-1), join(port, "driver.mjs"));
const DRIVER = '--driver "node driver.mjs"';

function withList(text, flags = "") {
  writeFileSync(join(port, "known.txt"), text);
  return conformance(`${DRIVER} --known-failures known.txt ${flags}`);
}

test("it has the library's version, needs no runtime but Node, and holds every page that it names", () => {
  const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  assert.equal(manifestOf(installed).version, manifestOf(ROOT).version);
  assert.deepEqual(readdirSync(join(port, "node_modules")).filter((name) => /deno|bun|tsx|esbuild/.test(name)), []);
  assert.equal(places.length, 4);
  for (const page of places.filter((path) => path.endsWith(".md"))) {
    const links = [...readFileSync(page, "utf8").matchAll(/\]\(([\w./]+)[)#]/g)].map(([, link]) => link);
    assert.deepEqual(links.filter((link) => !existsSync(join(dirname(page), link))), [], page);
  }
  assert.match(conformance("").stderr, /^Name your port with --driver/);
});

test("the README's first run gives what it shows, and a failure names files and a section that are there", () => {
  const readme = readFileSync(join(installed, "README.md"), "utf8");
  const [, command, shown] = /```sh\n(npx [^\n]*--only merging[^\n]*)\n```\n\n```\n(.*?)```/s.exec(readme);
  const { status, stdout } = shell(command);
  const general = (text) => text.replaceAll(/\S*\/dist\//g, "…/").replaceAll(/(SPEC\.md):\d+/g, "$1");
  assert.deepEqual([status, general(stdout)], [1, general(shown)]);

  assert.match(readFileSync(/input: (.*)/.exec(stdout)[1], "utf8"), /^\{"op":"init"/);
  const [, file, line] = /section 4\.1 `set`: (.*):(\d+)/.exec(stdout);
  assert.equal(readFileSync(file, "utf8").split("\n")[line - 1], "### 4.1 `set`");
  assert.match(shell(/rerun: (.*)/.exec(stdout)[1]).stdout, /\n0 passed, 1 failed\n$/);
});

test("a list of all that fail makes the run pass, and optional parts are left out", () => {
  const { passed, failures, unsupported } = JSON.parse(conformance(`${DRIVER} --lacks calls,traces --json`).stdout);
  assert.ok(passed > 10 && failures.length > 500 && unsupported > 20);
  assert.deepEqual(failures.flatMap(({ notes }) => notes).filter((note) => /^section [\d.]+$/.test(note)), []);
  assert.deepEqual(failures.filter(({ notes }) => !notes.at(-1).startsWith("section")), []);

  const list = `\ufeff# Saved on Windows\r\n${failures.map(({ name }) => ` ${name} # later\r\n`).join("")}`;
  const { status, stdout } = withList(list, "--lacks calls,traces");
  assert.equal(status, 0);
  assert.match(stdout, new RegExp(`, and ${failures.length} known to fail, .*\n${passed} passed, 0 failed\n$`));
});

test("the list cannot go stale", () => {
  const passing = withList("\nmerging/objects-merge-deeply", "--only merging/objects-merge-deeply");
  assert.equal(passing.status, 1);
  assert.match(passing.stdout, /it passes, but known\.txt:2 lists it as a known failure\. Remove that line/);
  assert.match(withList("merging/*", "--only merging/").stdout, /Replace "merging\/\*" by those that fail/);
  assert.match(withList("calls/*", "--only calls/none --lacks calls").stdout, /it is left out by --lacks calls, but/);
  assert.equal(withList("sampling/*\nhttp/id/*", "--only merging/objects-merge-deeply").status, 0);

  const { status, stderr } = withList("merging/gone\nfuzz/7");
  assert.equal(status, 2);
  assert.match(
    stderr,
    /^known\.txt:1: "merging\/gone" matches no case.*\nknown\.txt:2: "fuzz\/7" is a random scenario/,
  );
  assert.match(conformance(`${DRIVER} --known-failures nowhere`).stderr, /nowhere: there is no such file/);
});

test("--fuzz holds a driver to the library on Node, which passes every case as it is bundled", () => {
  const right = conformance(`--driver "node ${installed}/dist/conformance/bin/reference.js" --fuzz 30`);
  assert.match(right.stdout, /ok reference = driver \(seed \d+\) fuzz: 30 of 30\n\d{3,} passed, 0 failed\n$/);
  const wrong = shell(`TMPDIR=. node_modules/.bin/wide-conformance ${DRIVER} --fuzz 1 --seed 1 --only fuzz/1`);
  assert.match(wrong.stdout, /reference wrote .*shrunk scenario: /s);
});

test("--http checks a server, and a failure names the contract and the section", () => {
  const server = `cd ${ROOT} && exec node --import tsx conformance/http/fixtures/naive_server.ts`;
  const { status, stdout } = conformance(`--http "${server}" --only http/id/unsafe-characters-are-replaced`);
  assert.equal(status, 1);
  assert.match(stdout, /^FAIL server http\/id\/unsafe.*contract: \S+HTTP\.md\n {2}section 8\.1 Ids: /s);
});
