import assert from "node:assert/strict";
import { appendFileSync, copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { parseLines, startCollector } from "../../test_support/collector.ts";
import { wideJson } from "../../test_support/command.ts";
import { temporaryProjects } from "../../test_support/programs.ts";
import { anEvent, eventually, ndjsonOf, startServer } from "../../test_support/serving.ts";
import { axiom } from "../../test_support/vendors/services.ts";

const project = temporaryProjects();
const configured = (serve, files = {}) => project({ "wide.jsonc": JSON.stringify({ serve }), ...files });
const numbered = (...numbers) => numbers.map((n) => anEvent({ n }));
const numbersIn = (events) => events.map(({ n }) => n).sort((a, b) => a - b);
const QUICKLY = { intervalMs: 20, backoffMs: 20 };

test("a drain gets each event once, through its vendor's outage and a kill of the server", async () => {
  const vendor = axiom();
  using backend = await startCollector(() => 503);
  const cwd = configured({ drains: [{ type: "axiom", url: backend.url, dataset: "logs", ...QUICKLY }] });
  const options = { cwd, env: { AXIOM_TOKEN: "xaat-1" } };
  const first = await startServer("store", [], options), batch = numbered(1, 2);
  await first.post(batch);
  await first.post('{"level":30,"msg":"from pino","n":3}');
  await eventually(async () => assert.ok(await first.metric('wide_serve_drain_retried_total{drain="axiom"}')));
  assert.equal(await first.metric('wide_serve_drain_queued{drain="axiom"}'), 3);
  await first.stop("SIGKILL");

  backend.answer = vendor.answer;
  await using second = await startServer("store", [], options);
  await second.post(batch);
  await second.post(numbered(4));
  await eventually(() => assert.deepEqual(numbersIn(vendor.stored), [1, 2, 3, 4]));
  assert.ok(vendor.stored.every(({ request_id }) => request_id));
});

test("a batch that was stored just before a kill, and never reached the spool, is passed on at the next start", async () => {
  using backend = await startCollector();
  const cwd = project({}), first = await startServer("store", [], { cwd });
  await first.post(numbered(1));
  await first.post(numbered(2));
  await first.stop("SIGKILL");
  const journal = join(cwd, "store/journal", readdirSync(join(cwd, "store/journal"))[0]);
  writeFileSync(journal, readFileSync(journal, "utf8").replace(/\[0,\d+,{"isPassedOn":true}]\n$/, ""));

  writeFileSync(join(cwd, "wide.jsonc"), JSON.stringify({ serve: { drains: [{ type: "http", url: backend.url }] } }));
  assert.equal(await (await startServer("store", [], { cwd })).stop(), 0);
  assert.deepEqual(numbersIn(backend.requests.flatMap(({ text }) => parseLines(text))), [2]);
});

test("a drain can take only what a filter selects, or sign the audit entries of a port that cannot", async () => {
  const WIDE_AUDIT_KEY = "a key that signs only in this one test";
  const cwd = configured({
    drains: [
      { type: "file", name: "pro", dir: "pro", where: "user.plan=pro" },
      { type: "file", name: "trail", dir: "trail", audit: true },
    ],
  });
  const server = await startServer("store", [], { cwd, env: { WIDE_AUDIT_KEY } });
  const audit = [{ action: "user.delete", outcome: "success", at_ms: 0 }];
  await server.post([anEvent({ user: { plan: "pro" } }), anEvent({ audit }), anEvent({ audit }), anEvent()]);
  assert.equal(await server.stop(), 0);
  assert.equal((await wideJson(["stats", "pro"], { cwd })).events, 1);
  const { ok, records } = await wideJson(["verify", "trail"], { cwd, env: { WIDE_AUDIT_KEY } });
  assert.deepEqual([ok, records], [true, 2]);
});

test("followed files are read on from where they were, after a kill and after rotation in either way", async () => {
  const cwd = configured({ follow: ["logs"] }), path = join(cwd, "logs/app.log");
  mkdirSync(join(cwd, "logs"));
  const half = ndjsonOf(numbered(3));
  writeFileSync(path, ndjsonOf(numbered(1, 2)) + half.slice(0, 40));
  writeFileSync(`${path}.9.gz`, gzipSync(ndjsonOf(numbered(99))));
  const steps = [
    [2, () => appendFileSync(path, half.slice(40) + ndjsonOf(numbered(4)))],
    [4, () => {
      appendFileSync(path, ndjsonOf(numbered(5)));
      renameSync(path, `${path}.1`);
      writeFileSync(path, ndjsonOf(numbered(6)));
    }],
    [6, () => {
      appendFileSync(path, ndjsonOf(numbered(7)));
      copyFileSync(path, `${path}.2`);
      writeFileSync(path, '{"level":50,"msg":"from pino","password":"hunter2","n":8}\n');
    }],
    [8, () => {}],
  ];
  for (const [index, [count, whileItIsDown]] of steps.entries()) {
    const server = await startServer("store", [], { cwd });
    const expected = Array.from({ length: count }, (_, n) => n + 1);
    await eventually(async () => assert.deepEqual(numbersIn(await server.events()), expected));
    await server.stop(index === 1 ? "SIGTERM" : "SIGKILL");
    whileItIsDown();
  }

  await using server = await startServer("store", [], { cwd });
  appendFileSync(path, ndjsonOf(numbered(9)));
  await eventually(async () => assert.deepEqual(numbersIn(await server.events()), [1, 2, 3, 4, 5, 6, 7, 8, 9]));
  const { service, password, timestamp } = (await server.events()).find(({ n }) => n === 8);
  assert.deepEqual([service, password, typeof timestamp], ["app", "[REDACTED]", "string"]);
});
