import assert from "node:assert/strict";
import { appendFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { RUNTIMES } from "../../scripts/runtimes.ts";
import { startUi, wide, wideJson } from "../../test_support/command.ts";
import { sleep, until } from "../../test_support/events.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { writeTraffic } from "../../test_support/traffic.ts";
import { offsetAfterLines } from "../input/line_offset.ts";

const newFolder = temporaryFolders();
const traffic = join(newFolder(), "traffic.jsonl");
writeTraffic(traffic, 3000, { fails: ({ region, chance }) => chance < (region === "eu" ? 0.4 : 0.01) });
const lines = readFileSync(traffic, "utf8").split(/(?<=\n)/);

const running = [];
after(() => running.forEach(({ program }) => program.child.kill()));
const open = async (...args) => running[running.push(await startUi(...args)) - 1];

async function untilCounted(ui, count) {
  for (let seen, tries = 0; (seen = (await ui.ask("overview")).stats.events) !== count; await sleep(50)) {
    assert.ok(seen < count && tries++ < 300, `it has ${seen} events, and should have ${count}`);
  }
}

for (const [name, runtime] of Object.entries({ node: ["node"], deno: RUNTIMES.deno, bun: RUNTIMES.bun })) {
  test(`the page gets the answers that the commands give (${name})`, async () => {
    const ui = await open([traffic], { runtime });
    const [flags, search] = [[traffic, "--where", "user.plan=pro"], "where=user.plan%3Dpro"];
    const { stats, events } = await ui.ask(`overview?${search}`);
    const expected = await wideJson(["stats", ...flags]);
    assert.deepEqual([stats.statuses, stats.total.p95], [expected.statuses, expected.total.p95]);
    assert.equal(stats.steps.reduce((sum, { count }) => sum + count, 0), expected.events);
    assert.deepEqual(
      events,
      lines.map((line) => JSON.parse(line)).filter(({ user }) => user.plan === "pro").reverse().slice(0, 100),
    );
    assert.deepEqual((await ui.ask(`errors?${search}`)).groups, (await wideJson(["errors", ...flags])).groups);
    const { rows } = await ui.ask(`query?${search}&sql=SELECT count(*) FROM events`);
    assert.deepEqual(rows, [[expected.events]]);
  });
}

test("a filter on a field chooses from what is there now, be that nothing, none or all", async () => {
  const file = join(newFolder(), "app.jsonl");
  writeFileSync(file, "");
  const ui = await open([file]);
  const countWhere = async (where) => (await ui.ask(`overview?${new URLSearchParams({ where })}`)).stats.events;
  assert.equal(await countWhere("cart.items>0"), 0);
  for (const [from, to] of [[0, 1], [1, 9], [9, 3000]]) {
    appendFileSync(file, lines.slice(from, to).join(""));
    await untilCounted(ui, to);
    const failed = lines.slice(0, to).filter((line) => JSON.parse(line).error).length;
    const counts = [];
    for (const where of ["error.name=WideError", "cart.items<0", "cart.items>0"]) counts.push(await countWhere(where));
    assert.deepEqual(counts, [failed, 0, to]);
  }
});

test("each step has the percentiles of its own events", async () => {
  const { stats: { timeline, steps } } = await (await open([traffic])).ask("overview");
  const perStep = timeline.stepMs / 100;
  steps.forEach(({ p50, p99 }, step) => {
    const own = lines.slice(step * perStep, (step + 1) * perStep).map((line) => JSON.parse(line).duration_ms).sort((
      a,
      b,
    ) => a - b);
    assert.ok(Math.abs(p50 / own[Math.ceil(perStep * 0.5) - 1] - 1) < 0.021 && Math.abs(p99 / own.at(-1) - 1) < 0.021);
  });
  assert.equal(steps.length * perStep, 3000);
});

test("logs are served only to this machine's own name, and with this run's token", async () => {
  const [ui, other] = [await open([traffic]), await open([traffic])];
  const statusOf = (path, headers) =>
    new Promise((resolve) =>
      get({ host: "127.0.0.1", port: ui.url.port, path, headers }, (response) => resolve(response.resume().statusCode))
    );
  const authorization = `Bearer ${ui.token}`;
  assert.equal(ui.url.hostname, "127.0.0.1");
  assert.equal(await statusOf("/api/overview", { authorization }), 200);
  assert.equal(await statusOf("/api/overview", {}), 401);
  assert.equal(await statusOf("/api/overview", { authorization: `Bearer ${other.token}` }), 401);
  for (const host of ["example.test", "127.0.0.1.example.test", "localhost.example.test:80"]) {
    for (const path of ["/", "/api/overview"]) assert.equal(await statusOf(path, { authorization, host }), 403);
  }
  for (const path of ["/../wide.js", "/api/constructor"]) assert.equal(await statusOf(path, { authorization }), 404);
  assert.match((await ui.ask("overview?status=teapot")).error, /must look like 404/);
  const second = await wide(["ui", traffic, "--port", ui.url.port]);
  assert.deepEqual([second.status, /cannot be used \(EADDRINUSE\)/.test(second.stderr)], [2, true]);
});

test("the page's SQL can neither write nor read another file", async () => {
  const ui = await open([traffic]);
  const errorOf = async (sql) => (await ui.ask(`query?${new URLSearchParams({ sql })}`)).error;
  assert.match(await errorOf(`FROM read_text('${traffic}')`), /Permission Error/);
  assert.match(await errorOf("DROP VIEW events"), /only one SELECT/);
});

test("it follows growth, rotation, new files and other formats, and counts each event once", async () => {
  const folder = newFolder();
  const file = join(folder, "app.jsonl");
  writeFileSync(file, lines.slice(0, 100).join(""));
  writeFileSync(join(folder, "old.jsonl.gz"), gzipSync(lines.slice(100, 110).join("")));
  writeFileSync(join(folder, "damaged.jsonl"), `${lines[110]}Killed\n${lines[111]}`);
  const ui = await open([folder]);
  await untilCounted(ui, 112);
  appendFileSync(file, lines[112] + lines[113].slice(0, 50));
  await untilCounted(ui, 113);
  appendFileSync(file, lines[113].slice(50));
  renameSync(file, `${file}.1`);
  writeFileSync(file, lines[114]);
  writeFileSync(join(folder, "pino.log"), '{"level":30,"time":1772496000000,"msg":"no newline"}');
  await untilCounted(ui, 116);
  assert.match((await ui.ask("status")).notes.join(), /^skipped 1 line: .*damaged.jsonl:2 is not a record$/);
});

test("a large file that grows while it is stored has a first view, and loses and repeats nothing", async () => {
  const file = join(newFolder(), "app.jsonl");
  writeFileSync(file, lines.join("").repeat(40));
  let count = 40 * lines.length;
  const writer = setInterval(() => (appendFileSync(file, lines[0]), count++), 2);
  try {
    const ui = await open([file]);
    const [{ records }, { events }] = await Promise.all([ui.ask("timeline"), ui.ask("events")]);
    assert.ok(records >= 40 * lines.length && events.length === 100);
    await ui.ask("errors");
    clearInterval(writer);
    await sleep(500);
    await untilCounted(ui, count);
  } finally {
    clearInterval(writer);
  }
});

test("the offset after some lines passes over blank ones", () => {
  const file = join(newFolder(), "a.jsonl");
  const long = `{"a":"${"{".repeat(1 << 20)}"}\r\n`;
  writeFileSync(file, `{}\n \r\n${long}{}\n`);
  assert.deepEqual([0, 1, 2, 3].map((count) => offsetAfterLines(file, count)), [
    0,
    3,
    6 + long.length,
    9 + long.length,
  ]);
});

test("it reads a pipe, and stays until it is interrupted", async () => {
  const ui = await open(["-"], { input: lines.slice(0, 50).join("") });
  await untilCounted(ui, 50);
  ui.program.child.kill("SIGINT");
  await until(() => ui.program.child.exitCode === 130);
});
