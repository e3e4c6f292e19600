import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { loadCase } from "./case_files.ts";
import { runCases } from "./case_suite.ts";
import { casesFor, FAULTY_DRIVER } from "./fixtures/cases.ts";

const PATIENT_MS = 60_000;

/** The problems of each case, as one text. */
async function judge(messages: string[], command = FAULTY_DRIVER, timeoutMs = PATIENT_MS) {
  const folder = casesFor(messages);
  const cases = messages.map((message) => loadCase(folder, `log/${message}`));
  const verdicts = await runCases({ name: "test", command }, cases, timeoutMs);
  return verdicts.map(({ problems }) => problems.join("\n"));
}

const shell = (script: string) => ["/bin/sh", "-c", script];

test("a right driver passes, in whatever order it writes names", async () => {
  assert.deepEqual(await judge(["one", "two"]), ["", ""]);
});

test("a dropped, added or changed field fails its case alone, with the path and both values", async () => {
  assert.deepEqual(await judge(["drop", "add", "right", "change"]), [
    'line 1: user: expected {"id":"u_1"}, got nothing',
    "line 1: extra: expected nothing, got true",
    "",
    'line 1: user.id: expected "u_1", got "u_2"',
  ]);
});

test("a missing or repeated event fails", async () => {
  const [omitted, repeated] = await judge(["omit", "repeat"]);
  assert.match(omitted, /^line 1: \(root\): expected \{.*got nothing$/);
  assert.match(repeated, /^line 2: \(root\): expected nothing, got \{/);
});

test("bad framing and stray output fail, even where the values are right", async () => {
  const [chatter, space, split, latin1, right] = await judge(["chatter", "space", "split", "latin1", "right"]);
  assert.equal(chatter, "line 1: stray output, not one JSON object: Listening\\u001b[2J");
  assert.match(space, /^line 1: white space between tokens/);
  assert.match(split, /^line 1: stray output.*\nline 2: stray output/);
  assert.match(latin1, /^line 1: not valid UTF-8/);
  assert.equal(right, "");
});

test("scenarios share a process, and a crash fails one case and starts another process", async () => {
  const [first, second, crash, third, right] = await judge(["pid", "pid", "crash", "pid", "right"]);
  assert.equal(crash, 'the driver exited with status 3 before it wrote {"end":true}\nstderr: out of luck');
  assert.match(first, /pid: expected nothing, got \d+$/);
  assert.equal(second, first);
  assert.notEqual(third, first);
  assert.equal(right, "");
});

test("a hang fails one case, and the rest run", async () => {
  assert.deepEqual(await judge(["before", "hang", "after"], FAULTY_DRIVER, 8000), [
    "",
    'the driver did not write {"end":true} within 8 s',
    "",
  ]);
});

test("a driver that always hangs is given up after three cases at most", async () => {
  const problems = await judge(new Array(200).fill("right"), shell("sleep 60; true"), 200);
  assert.match(problems[0], /did not write/);
  assert.deepEqual(new Set(problems.slice(3)), new Set(["not run: the driver crashed or hung too often"]));
});

test("a driver that prints nothing fails every case", async () => {
  const problem = 'the driver exited with status 0 before it wrote {"end":true}';
  assert.deepEqual(await judge(["one", "two"], shell("read line")), [problem, problem]);
});

test("a driver that holds its output back until its input ends fails, and is told to flush", async () => {
  const [first, second] = await judge(["one", "two"], shell(`cat > /dev/null; echo '{"end":true}'`), 1000);
  assert.match(first, /^the driver answered only when its input had ended\..* flush after each/);
  assert.match(second, /^not run/);
});

test("a driver that cannot be started, or that never stops writing, fails", async () => {
  assert.match((await judge(["right"], ["/no/such/driver"]))[0], /^the driver could not be started .*ENOENT/);
  assert.match((await judge(["right"], ["yes"]))[0], /^the driver wrote without end/);
});

test("what a driver does after its last scenario counts", async () => {
  const after = (script: string) => judge(["right"], shell(`${FAULTY_DRIVER.join(" ")}; ${script}`));
  assert.deepEqual(await after("exit 1"), ["the driver exited with status 1 at the end of its input"]);
  assert.deepEqual(await after("printf bye"), ['stray output after the last {"end":true}']);
});

test("the variables that configure wide, or that tell of a test run, do not reach a driver", async () => {
  Object.assign(process.env, { WIDE_ENVIRONMENT: "staging", APP_ENV: "staging", CI: "true", TEST: "1" });
  assert.deepEqual(await judge(["environment"]), [""]);
});
