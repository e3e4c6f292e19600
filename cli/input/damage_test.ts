import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseLines } from "../../test_support/collector.ts";
import { wide, wideJson } from "../../test_support/command.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { isNative } from "./damage.ts";

const folder = temporaryFolders();
const FAILURE = {
  wide: 1,
  timestamp: "2026-03-03T00:00:00.000Z",
  level: "error",
  service: "shop",
  request_id: "r",
  duration_ms: 5,
  outcome: "error",
  http: { method: "GET", path: "/", status: 500 },
  error: { name: "Error", message: "no" },
  logs: [{ level: "info", message: "a", at_ms: 1 }],
};
const PINO = { level: 50, time: 1e12, reqId: "r", responseTime: 5, http: {}, logs: [{ message: "a", at_ms: 1 }] };
const nested = (depth, open, close, inner = "") => open.repeat(depth) + inner + close.repeat(depth);
const ODD = ["null", "-5", "1e999", "1e30", '"abc"', "[null]", '{"toString":1}', nested(2400, "[", "]")];

/** The record as a line, with this JSON at a path. */
function damaged(record, path, json) {
  const copy = structuredClone(record), steps = path.split("."), last = steps.pop();
  steps.reduce((parent, step) => parent[step] ??= {}, copy)[last] = "HERE";
  // Each in a service of its own, so that `errors` shows each.
  if (path !== "service" && "service" in copy) copy.service = `${path} ${json.slice(0, 20)}`;
  return JSON.stringify(copy).replace('"HERE"', json);
}

const everyWay = (record, paths) => paths.split(" ").flatMap((path) => ODD.map((json) => damaged(record, path, json)));

/** Between two sound events, so that the file passes for wide's own. */
function logOf(lines) {
  const file = join(folder(), "app.jsonl");
  writeFileSync(file, `${[JSON.stringify(FAILURE), ...lines, JSON.stringify(FAILURE)].join("\n")}\n`);
  return file;
}

const OUTSIDE_THE_COLUMNS = [
  ...everyWay(FAILURE, "message operation outcome trace_id timings timings.a logs logs.0.at_ms logs.0.message user"),
  ...everyWay(FAILURE, "http.method http.path http.route error.name error.message error.why error.code error.cause"),
  damaged(FAILURE, "error", nested(2400, '{"name":"E","message":"m","cause":', "}", "null")),
];
const LOGS = {
  "that DuckDB reads directly": OUTSIDE_THE_COLUMNS,
  "that is converted": [
    ...OUTSIDE_THE_COLUMNS,
    ...everyWay(FAILURE, "timestamp level service request_id duration_ms sample_weight http http.status error"),
    ...[FAILURE, PINO].map((record) => damaged(record, "error", nested(50_000, '{"cause":', "}", "1"))),
    ...everyWay(PINO, "http.status http.path logs.0.message responseTime sample_weight timings.a err msg user"),
  ],
};

const QUESTIONS = [
  ["errors", "-n", "999"],
  ["slow", "-n", "999"],
  ["trace", "r"],
  ["trace", "r", "--json"],
  ["why", "http.path=/"],
  ["check"],
  ["tail", "--no-follow", "-n", "999", "--path", "/**", "--grep", "r"],
  ["validate", "--path", "/**", "--grep", "r"],
];

for (const [name, lines] of Object.entries(LOGS)) {
  test(`in a file ${name}, damaged events are counted and stop no command`, async () => {
    const file = logOf(lines);
    const { events, skipped } = await wideJson(["stats", file]);
    assert.deepEqual([events, skipped], [lines.length + 2, 0]);
    assert.deepEqual(await wideJson(["query", "SELECT count(*) AS events FROM events", file]), [{ events }]);
    for (const question of QUESTIONS) {
      const { status, stdout, stderr } = await wide([...question, file]);
      assert.ok(status < 2 && stdout && /^(wide: .*\n)*$/.test(stderr), `${question[0]}: ${stderr}`);
    }
  });
}

test("one event whose column holds what cannot be counted with changes no other's figures", async () => {
  for (
    const line of [
      damaged(FAILURE, "duration_ms", "-5"),
      damaged(FAILURE, "sample_weight", "-1"),
      damaged(FAILURE, "timestamp", '"290000-03-03T00:00:00.000Z"'),
      damaged(FAILURE, "level", '"error","level":"error"'),
    ]
  ) {
    const file = logOf([line]);
    const { estimated, total, last } = await wideJson(["stats", file]);
    assert.deepEqual([estimated.events, total.p99, last], [3, 5, FAILURE.timestamp], line);
    assert.equal((await wideJson(["why", file])).chosen, 3);
  }
});

test("an event nested deep enough to crash DuckDB can be queried", async () => {
  const file = logOf([damaged(FAILURE, "user", nested(200_000, '{"a":', "}", "1"))]);
  assert.deepEqual(await wideJson(["query", "SELECT count(user) AS users FROM events", file]), [{ users: 1 }]);
});

test("values of many megabytes are answered for, and a line is too long by its bytes", async () => {
  const lineOf = (url) => JSON.stringify({ status: 500, url });
  const file = logOf(
    [..."abcdef"].map((name) => lineOf(`/${name}${"x".repeat(12 << 20)}`)).concat(lineOf("é".repeat(9 << 20))),
  );
  for (const flags of [[], ["--where", "wide=1"]]) {
    const { stdout, stderr } = await wide(["stats", file, ...flags]);
    assert.match(stdout, /^8 events/, stderr);
    assert.match(stderr, /skipped 1 line: .*:8 is longer than 16 MiB/);
  }
});

test("a value that does not suit its name is kept under fields", async () => {
  const lines = [damaged(FAILURE, "timings.a", '"abc"'), damaged(PINO, "http.status", '"abc"')];
  const found = await Promise.all(lines.map((line) => wide(["tail", "--no-follow", "--json", logOf([line])])));
  assert.deepEqual(found.flatMap(({ stdout }) => parseLines(stdout).flatMap(({ fields }) => fields ?? [])), [
    { timings: { a: "abc" } },
    { http: { status: "abc" } },
  ]);
});

test("a mapped status that no column could hold is none", async () => {
  const file = logOf(['{"code":99999999999}', '{"code":9999}']);
  assert.deepEqual((await wideJson(["stats", file, "--map", "status=code"])).statuses, { 500: 2, 9999: 1 });
});

test("every event that the schema's own samples call valid is taken as it is", () => {
  const lines = readFileSync("conformance/schema/valid.ndjson", "utf8").trimEnd().split("\n");
  assert.ok(lines.length > 5);
  assert.deepEqual(lines.filter((line) => !isNative(JSON.parse(line).event)), []);
});
