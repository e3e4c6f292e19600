import assert from "node:assert/strict";
import { test } from "node:test";
import ts from "../ports/ts.ts";
import { CHECK_NAMES, runHttp } from "./suite.ts";

const PATIENT_MS = 30_000;

const rightServer = ts.servers.find(({ name }) => name === "hono-bun")!.command;

/** The problems of each check, as one text, by the check's name without its `http/`. */
async function judge(command: readonly string[], names = CHECK_NAMES, timeoutMs = PATIENT_MS) {
  const verdicts = await runHttp({ name: "test", command }, names, timeoutMs);
  return Object.fromEntries(verdicts.map(({ name, problems }) => [name.slice("http/".length), problems.join("\n")]));
}

/** Runs one check on a right server whose output goes through a `sed` script. */
function judgeTampered(script: string, timeoutMs?: number) {
  const command = ["/bin/sh", "-c", `"$@" | (trap '' TERM; sed -u '${script}')`, "sh", ...rightServer];
  return judge(command, ["http/success/ambient-field"], timeoutMs);
}

test("every check fails a naive server, each for its own reason", async () => {
  const reasons: Record<string, RegExp> = {
    "success/ambient-field": /user\.plan: expected "pro", got "free"/,
    "success/route-template": /http\.route: expected a match of .* got "\/users\/42"/,
    "success/no-query-in-path": /http\.path: .* got "\/users\/42\?tab/,
    "success/path-not-decoded": /http\.path: .* got "\/users\/café au lait"/,
    "success/path-redacted": /http\.path: .* got "\/users\/ann@example\.com"/,
    "success/no-content": /http\.status: expected 204, got 200/,
    "success/head": /http\.method: expected "HEAD", got "GET"/,
    "sampling/returned-500-is-kept": /level: expected "error", got "info"/,
    "sampling/info-is-sampled-out": /an event too many/,
    "id/x-request-id-comes-first": /trace_id: expected "\w{32}", got nothing/,
    "id/x-correlation-id-comes-second": /x-request-id: expected "\w{32}", got "not sane"/,
    "id/traceparent-comes-third": /x-request-id: expected "\w{32}", got "1"/,
    "id/invalid-traceparent-is-ignored": /x-request-id: expected a match .* got "1"/,
    "id/new-for-each-request": /two requests got the same new id/,
    "id/6000-characters-are-replaced": /got "a+… \(6002 characters\)/,
    "id/unsafe-characters-are-replaced": /got "\\"><b>"/,
    "id/sent-twice-is-replaced": /got "\w{32}, \w{32}"/,
    "error/created-error-is-a-problem-response": /status: expected 402, got 500/,
    "error/unexpected-error-is-opaque": /response body: stack: expected nothing, got "Error/,
    "error/application-handler-wins": /status: expected 400, got 500/,
    "error/redirect-is-no-error": /status: expected a match .* got "500"/,
    "error/not-found-is-no-error": /status: expected 404, got 500/,
    "error/unknown-path-has-no-route": /http\.route: expected nothing/,
    "context/late-write": /late event: late: expected true, got nothing/,
    "context/fork": /fork's event: parent: expected nothing, got true/,
    "context/excluded-route": /an event too many/,
    "context/concurrent-requests": /first: expected "body of request_\w+", got "body of request_\w+"/,
    "context/kept-alive-connections": /first: expected "body of request_\w+", got "body of request_\w+"/,
    "context/nothing-carries-over": /third event: user: expected nothing/,
    "stream/event-ends-with-the-body": /duration_ms: expected at least 280, got 1/,
    "stream/body-is-not-buffered": /never arrived before the rest/,
    "stream/failure-is-recorded": /outcome: expected "error", got "ok"/,
    "stream/failure-reaches-the-client": /ended as if it were whole/,
    "abort/before-the-headers": /outcome: expected "aborted", got "ok"/,
    "abort/during-the-body": /outcome: expected "aborted", got "ok"/,
    "upgrade/ends-the-event": /status: expected 101, got 200/,
    "shutdown/open-request-is-interrupted": /the server was ended by SIGTERM while the runner waited for an event/,
    "shutdown/no-other-events": /an event too many.*\/health/,
  };
  const problems = await judge(["node", "--import", "tsx", "conformance/http/fixtures/naive_server.ts"]);
  assert.deepEqual(Object.keys(problems), Object.keys(reasons));
  for (const [name, reason] of Object.entries(reasons)) {
    assert.match(problems[name], reason, `${name}: ${problems[name]}`);
  }
});

test("a right server passes, whatever noise it prints", async () => {
  assert.deepEqual(await judgeTampered("s/^/GET 200 {}\\n/"), {
    "success/ambient-field": "",
    "shutdown/no-other-events": "",
  });
});

test("a second event for one request fails that request's check", async () => {
  assert.match((await judgeTampered("p"))["success/ambient-field"], /^an event too many/);
});

test("a badly framed event fails", async () => {
  assert.match((await judgeTampered('s/,"/, "/'))["success/ambient-field"], /^event: white space between tokens/);
});

test("a server that writes no event fails at the deadline", async () => {
  assert.match((await judgeTampered("d", 3000))["success/ambient-field"], /^waited 3 s for an event/);
});

test("a server that exits or never listens fails every check", async () => {
  const exits = Object.values(await judge(["false"]));
  assert.match(exits[0], /^the server exited with status 1 while/);
  const sleeps = Object.values(await judge(["sleep", "60"], CHECK_NAMES, 100));
  assert.match(sleeps[0], /for an answer to GET \/health/);
  for (const problem of [...exits.slice(1), ...sleeps.slice(1)]) assert.match(problem, /the server did not start/);
});
