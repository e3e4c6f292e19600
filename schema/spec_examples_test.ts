/** Runs the examples of SPEC.md through the library. Each is found by the heading of its section. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { RequestLifecycle } from "../core/http/mod.ts";
import { createError } from "../core/mod.ts";
import { recording } from "../test_support/events.ts";

const spec = readFileSync(new URL("SPEC.md", import.meta.url), "utf8");
const sectionOf = (heading) => spec.split(/^#+ /m).find((section) => section.startsWith(heading));
const blocksIn = (heading) => [...sectionOf(heading).matchAll(/^```js(?:on)?\n(.*?)^```/gms)].map(([, code]) => code);
const rowsIn = (heading) =>
  [...sectionOf(heading).matchAll(/^\| (.*) \|$/gm)].slice(2).map(([, row]) => row.replaceAll("`", "").split(" | "));

const run = (code, scope = {}) => new Function(...Object.keys(scope), code)(...Object.values(scope));
const evaluate = (expression) => run(`return ${expression}`);
const asWritten = (event) => JSON.parse(JSON.stringify(event));

function wholeEvent(options = {}) {
  let elapsed = 0;
  const clock = { now: () => Date.parse("2026-03-03T10:23:45.612Z"), monotonic: () => elapsed };
  const wide = recording({ ...evaluate(/`(\{ service.*?\})`/.exec(spec)[1]), clock, ...options });
  const scope = new RequestLifecycle({ instance: wide.wide }).start(
    "POST",
    "/checkout",
    new Map([["x-request-id", "req-1"]]),
  );
  try {
    run(blocksIn("A whole event")[0], { log: scope.log, createError, wait: (ms) => void (elapsed += ms) });
  } catch (error) {
    scope.fail(error);
    scope.status = error.status;
  }
  scope.end();
  return asWritten(wide.events[0]);
}

/** @param limits Replace the example's own. */
function oneLineEvent(code, limits) {
  const configured = (options) =>
    recording({ service: "shop", newId: () => "req-1", ...options, ...limits && { limits } });
  let wide = configured();
  run(code, { initLogger: (options) => wide = configured(options), log: { info: (fields) => wide.log.info(fields) } });
  // The machine's variables may have added these.
  const { environment: _e, version: _v, commit: _c, region: _r, ...event } = asWritten(wide.events[0]);
  return event;
}

test("the whole event is the one that its handler makes", () => {
  const { version: _v, commit: _c, region: _r, ...event } = wholeEvent();
  assert.deepEqual(event, JSON.parse(blocksIn("A whole event")[1]));
});

test("a secret name hides those members of 2.2 that are said to be the application's", () => {
  assert.equal(rowsIn("2.2").length, 8);
  for (const [path, depth, kind] of rowsIn("2.2")) {
    const steps = path.split("."), valueIn = (event) => steps.reduce((value, step) => value[step], event);
    assert.equal(steps.length, Number(depth));
    assert.notEqual(valueIn(wholeEvent()), undefined);
    // The numbers in `timings` are exempt (11), but their names can be searched for.
    const isApplications = steps[0] === "timings"
      ? valueIn(wholeEvent({ redact: { patterns: [new RegExp(`^${steps[1]}$`)] } })) === undefined
      : valueIn(wholeEvent({ redact: { keys: [steps.at(-1)] } })) === "[REDACTED]";
    assert.equal(isApplications ? "application" : "library", kind, path);
  }
});

for (const heading of ["11.4", "12.2", "12.4"]) {
  test(`the example of ${heading} gives the result that is shown`, () => {
    const [code, shown] = blocksIn(heading);
    const { wide: _w, timestamp: _t, level: _l, service: _s, request_id: _r, ...members } = oneLineEvent(code);
    assert.deepEqual(members, evaluate(shown));
  });
}

test("the event of 12.4 has each size that is shown", () => {
  const rows = rowsIn("12.4").map((row) => row.slice(1).map(Number));
  const sizeWith = ([stringBytes, members, logs]) =>
    JSON.stringify(oneLineEvent(blocksIn("12.4")[0], { stringBytes, members, logs })).length;
  assert.equal(rows.length, 5);
  assert.deepEqual(rows.map(sizeWith), rows.map((row) => row[3]));
});
