import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { casesFor, FAULTY_DRIVER, folderOf } from "./runner/fixtures/cases.ts";
import { ROOT } from "./runner/port.ts";

const MAIN = ["--import", "tsx", "conformance/main.ts"];

const conformance = (...args: string[]) => spawnSync("node", [...MAIN, ...args], { cwd: ROOT, encoding: "utf8" });

const faulty = ["--driver", FAULTY_DRIVER.join(" "), "--cases", casesFor(["right", "right_too", "change"])];

test("a failure shows its path, its values and a command that reruns it alone", () => {
  const { status, stdout } = conformance(...faulty);
  assert.equal(status, 1);
  assert.match(stdout, /FAIL driver log\/change\n {2}line 1: user\.id: expected "u_1", got "u_2"\n/);
  assert.match(stdout, /\n2 passed, 1 failed\n$/);

  const [, flags] = /rerun: npm run conformance -- (.*)/.exec(stdout)!;
  const again = spawnSync("/bin/sh", ["-c", `node ${MAIN.join(" ")} ${flags}`], { cwd: ROOT, encoding: "utf8" });
  assert.match(again.stdout, /^FAIL driver log\/change\n.*\n0 passed, 1 failed\n$/s);
});

test("--json prints one object", () => {
  const { status, stdout } = conformance(...faulty, "--json");
  const { passed, failed, failures } = JSON.parse(stdout);
  assert.deepEqual([status, passed, failed, failures[0].name], [1, 2, 1, "log/change"]);
});

test("--only takes a whole name before a prefix", () => {
  const exact = conformance(...faulty, "--only", "log/right");
  assert.equal(exact.status, 0);
  assert.match(exact.stdout, /\n1 passed, 0 failed\n$/);
  assert.match(conformance(...faulty, "--only", "log/r").stdout, /\n2 passed, 0 failed\n$/);
});

test("checks that need a lacked capability are neither passed nor failed", () => {
  const { stdout } = conformance("--server", "false", "--lacks", "streaming", "--only", "http/stream/", "--json");
  const { passed, failed, unsupported } = JSON.parse(stdout);
  assert.deepEqual({ passed, failed, unsupported }, { passed: 0, failed: 0, unsupported: 4 });
});

test("a run that cannot start says why, and exits with 2", () => {
  const refusals: [string[], RegExp][] = [
    [[...faulty, "--only", "nope"], /No case or check matches --only "nope"/],
    [["--cases", folderOf({ "a/b.input.ndjson": '{"op":"init"}' })], /b\.expected\.ndjson: it is missing/],
    [["--port", "cobol"], /There is no port "cobol".* ts/],
    [["--target", "hono-bun"], /is a server: add --http/],
    [["--fuzz", "many"], /--fuzz takes a whole number/],
    [["--server", "false", "--lacks", "wings"], /"wings" is not one of route-template/],
    [["--wat"], /--wat/],
  ];
  for (const [args, message] of refusals) {
    const { status, stdout, stderr } = conformance(...args);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, message);
  }
});
