import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { wide, wideJson } from "../../test_support/command.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { kindOf } from "../failure_kind.ts";
import { parseFilter } from "../filter/parse.ts";
import { failureKindSql } from "../filter/sql.ts";
import { EVERYTHING, FAILURES } from "../filter/tree.ts";
import { placesWith } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { FileStore } from "../store/file_store.ts";
import { LogFiles } from "../store/log_files.ts";
import { withWholeRequests } from "../store/whole_requests.ts";
import { axisOf } from "./axis.ts";
import { errors } from "./errors.ts";
import { incidents } from "./incidents.ts";
import { onset } from "./onset.ts";
import { versionChanges } from "./versions.ts";

const newFolder = temporaryFolders();
const START = Date.UTC(2026, 2, 3), MINUTE = 60_000, HOUR = 60 * MINUTE;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();
const event = (ms, service, members) => ({
  wide: 1,
  timestamp: new Date(START + ms).toISOString(),
  level: "info",
  service,
  request_id: `${service}-${ms}`,
  ...members,
});
const answered = (status, members) => ({
  duration_ms: 10,
  outcome: status < 500 ? "ok" : "error",
  http: { path: "/", status },
  ...members,
});
const threw = (message, members) => answered(500, { error: { name: "Error", message }, ...members });

function fileOf(events) {
  const file = join(newFolder(), "app.jsonl");
  writeFileSync(file, events.map((each) => `${JSON.stringify(each)}\n`).join(""));
  return file;
}

const opened = [];
after(() => opened.forEach((store) => store.close()));
async function storeOf(events) {
  opened.push(await FileStore.open(new LogFiles([fileOf(events)], placesWith({}), new Omissions())));
  return withWholeRequests(opened.at(-1));
}

test("a database names a failure's kind as the code does", async () => {
  const texts = ["Order ord_7 of 3.5 kg: no-stock", "٣ é 😀 v2", `${"😀 ".repeat(499)}ab7`, "a\nb \\1 $1 '", ""];
  const events = [
    ...texts.flatMap((
      text,
    ) => [
      threw(text),
      { level: "error", message: text },
      answered(404, { error: { name: "", message: "", cause: { name: "E", message: text } } }),
    ]),
    answered(502),
    answered(409, { error: { name: "E", message: "m", code: "E_1" } }),
  ].map((members, index) => event(index, "shop", members));
  const rows = await (await storeOf(events)).rows(
    FAILURES,
    (sql) => `SELECT ${failureKindSql(sql)} AS kind FROM events ORDER BY ms`,
  );
  assert.deepEqual(rows.map(({ kind }) => kind), events.map(kindOf));
});

test("among more failures than are read, each kind has the count that reading them all gives", async () => {
  const store = await storeOf(times(9000, (index) => {
    const [ms, request_id] = [index * 1000, `r-${index}`];
    const gateway = event(ms, "gateway", answered(502, { request_id, duration_ms: 30 }));
    if (index % 10 === 0) return gateway;
    return [
      gateway,
      event(
        ms + 5,
        "shop",
        threw(index === 77 ? "Rare" : index < 3000 ? "Early" : `Order ${index}`, {
          request_id,
          trace_id: `t-${index}`,
        }),
      ),
    ];
  }));
  const found = (await incidents(store, EVERYTHING, await axisOf(store, EVERYTHING))).incidents;
  assert.deepEqual(
    found.map(({ message, pattern = message, count, isOver, alsoFailed }) => [pattern, count, isOver, alsoFailed]),
    [
      ["Order #", 5400, false, ["gateway"]],
      ["Answered 502", 900, false, []],
      ["Early", 2699, true, ["gateway"]],
      ["Rare", 1, true, ["gateway"]],
    ],
  );
  for (const { where, count } of (await errors(store, EVERYTHING)).groups) {
    assert.deepEqual(
      await store.rows(parseFilter(where), () => "SELECT count(*) AS n FROM events"),
      [{ n: count }],
      where,
    );
  }
});

test("failures begin where they rise, also over a trickle, after an earlier surge, or in a log of failures alone", async () => {
  const within = (ms, ...stretches) => stretches.some(([from, to]) => ms >= from * HOUR && ms < to * HOUR);
  const traffic = (service, fails) =>
    times(
      48 * 120,
      (index) => event(index * 30_000, service, fails(index * 30_000, index) ? threw("No") : answered(200)),
    );
  const events = [
    ...traffic("steady", (_, index) => index % 50 === 0),
    ...traffic("surging", (ms, index) => index % 170 === 7 || (within(ms, [45, 48]) && index % 2 === 0)),
    ...traffic("twice", (ms) => within(ms, [10, 20], [46, 48])),
    ...traffic("easing", (ms, index) => index % 60 === 7 || within(ms, [40, 42])),
    ...traffic("terse", (ms, index) => index % 170 === 7 || within(ms, [45, 48])).filter(({ error }) => error),
  ];
  const store = await storeOf(events);
  async function hoursOf(service, filter) {
    const last = Date.parse(events.findLast((each) => each.service === service && each.error).timestamp);
    const { began, isSteady, eased } = await onset(store, parseFilter(filter), { subject: FAILURES, service, last });
    return [...[began, eased].map((ms) => ms && Math.round((ms - START) / HOUR * 20) / 20), isSteady];
  }
  const lastHour = `since=${new Date(START + 47 * HOUR).toISOString()}`;
  assert.deepEqual(await hoursOf("steady", lastHour), [0, null, true]);
  assert.deepEqual(await hoursOf("surging", lastHour), [45, null, false]);
  assert.deepEqual(await hoursOf("surging", `${lastHour} status=5xx`), [45, null, false]);
  assert.deepEqual(await hoursOf("twice", lastHour), [46, null, false]);
  assert.deepEqual(await hoursOf("easing", ""), [40, 42, false]);
  assert.deepEqual(await hoursOf("terse", lastHour), [45, null, false]);
});

test("a release, a canary and a rollback are changes of version, and two that always run side by side are none", async () => {
  const running = (service, versionAt) =>
    times(1000, (index) => event(index * 6000, service, { version: versionAt(index) }));
  const store = await storeOf([
    ...running("rolled", (index) => index >= 300 && index < 600 ? "2" : "1"),
    ...running("canary", (index) => index >= 500 && index % 10 === 0 ? "2" : "1"),
    ...running("both", (index) => `${index % 3}`),
  ]);
  const changes = await versionChanges(store, EVERYTHING, await axisOf(store, EVERYTHING));
  assert.deepEqual(changes.map(({ service, from, to, ms }) => [service, from, to, (ms - START) / MINUTE]), [
    ["rolled", "1", "2", 30],
    ["canary", "1", "2", 50],
    ["rolled", "2", "1", 60],
  ]);
});

test("request:(…) joins by either id, and not with a request that reused one later", async () => {
  const file = fileOf([
    event(MINUTE - 1, "gateway", { request_id: "a", region: "eu" }),
    event(MINUTE + 1, "shop", { request_id: "a", trace_id: "t", n: 1 }),
    event(MINUTE + 2, "bank", { request_id: "b", trace_id: "t", provider: "adyen" }),
    event(HOUR, "shop", { request_id: "a", n: 2 }),
  ]);
  const where = ["--where", "request:(region=eu) request:(provider=adyen)"];
  assert.deepEqual(await wideJson(["query", "SELECT n FROM events", file, ...where]), [{ n: 1 }]);
  assert.equal((await wideJson(["stats", file, "--where", "-request:(region=eu)"])).events, 2);
  assert.match((await wide(["tail", file, ...where])).stderr, /request:\(…\) needs all events at once/);
});

test("SQL stops when it is cancelled, and an application's own weight stays its own", async () => {
  const store = await storeOf([event(0, "shop", { weight: 2.5, sample_weight: 4 })]);
  const { rows, notes } = await store.query(EVERYTHING, "SELECT weight FROM events", { rows: 1, seconds: 600 });
  assert.deepEqual([rows, /own field/.test(notes)], [[[2.5]], true]);
  const allowance = { rows: 1, seconds: 600, signal: AbortSignal.timeout(200) };
  const endless = (await storeOf([event(0, "shop")])).query(
    EVERYTHING,
    "SELECT sum(hash(range)) FROM range(1e13::BIGINT)",
    allowance,
  );
  await assert.rejects(endless, /was cancelled/);
});
