import assert from "node:assert/strict";
import { test } from "node:test";
import { createClient } from "@clickhouse/client";
import { clickhouseDrain, clickhouseTable } from "../../core/drains/clickhouse.ts";
import { memoryDrain } from "../../core/drains/memory.ts";
import { createWide } from "../../core/mod.ts";
import { deliver } from "../delivering.ts";
import { until, warningsOf } from "../events.ts";
import { temporaryFolders } from "../programs.ts";
import { startClickhouse } from "./clickhouse_front.ts";
import { FIXED, writeSample } from "./sample.ts";

const newFolder = temporaryFolders();
const count = ({ session }) => Number(session.query("SELECT count() FROM wide_events"));

test("events come back whole, and by their columns, through ClickHouse's own client", async () => {
  using server = await startClickhouse();
  const client = createClient({ url: server.url, username: "ann", password: "pw:é" });
  await client.command({ query: clickhouseTable({ keepDays: 36_500 / 2 }) });
  const memory = memoryDrain();
  const write = (wide) => [writeSample(wide), wide.log.info({ "a.b": 1, a: { b: "\\ ' \t \n ; \u2028 😀" } })];
  await deliver(memory, write, {
    ...FIXED,
    drains: [memory, clickhouseDrain({ url: server.url, user: "ann", password: "pw:é" })],
  });
  assert.equal(server.requests[1].headers.authorization, server.requests[0].headers.authorization);

  const query =
    "SELECT event, timestamp, level, route, status, duration_ms, sample_weight FROM wide_events ORDER BY toString(level)";
  const rows = await (await client.query({ query, format: "JSONEachRow" })).json();
  await client.close();
  assert.deepEqual(rows.map(({ event }) => JSON.parse(event)), [0, 2, 1].map((index) => memory.events[index]));
  assert.deepEqual(rows.slice(0, 2).map(({ event: _, ...columns }) => Object.values(columns)), [
    ["2026-01-02 03:04:05.678", "error", "/orders/:id", 502, 0, 1],
    ["2026-01-02 03:04:05.678", "info", "", null, null, 1],
  ]);
});

test("a retry of an insert that went through doubles no row, and equal batches are both kept", async () => {
  using server = await startClickhouse();
  server.session.query(clickhouseTable());
  const insert = server.answer;
  server.answer = (request, index) =>
    [insert(request, index), "reset", { body: "Code: 252. DB::Exception: late" }, 503][(index + 1) % 4];
  const sameEvents = ({ log }) => [1, 2, 3, 4].forEach(() => log.info("same"));
  const { retried } = await deliver(clickhouseDrain({ url: server.url, batchSize: 2, backoffMs: 1 }), sameEvents, {
    ...FIXED,
    newId: () => "r",
  });
  assert.deepEqual([count(server), retried], [4, 12]);
});

test("nor does the next start, when it sends a spooled batch again", async () => {
  using server = await startClickhouse();
  server.session.query(clickhouseTable());
  const insert = server.answer;
  server.answer = (request, index) => (insert(request, index), index ? 200 : "hang");
  const options = { url: server.url, spool: newFolder(), intervalMs: 1 };
  const first = createWide({ drains: [clickhouseDrain(options)] });
  first.log.info("once");
  await until(() => count(server));
  await warningsOf(() => first.shutdown({ timeoutMs: 0 }));
  await deliver(clickhouseDrain(options), 0);
  assert.deepEqual([server.requests.length, count(server)], [2, 1]);
});

test("a missing table is named, and not retried", async () => {
  using server = await startClickhouse();
  const { drops } = await deliver(clickhouseDrain({ url: server.url, table: "nowhere" }), 1);
  assert.match(drops[0].reason, /404: .*nowhere/);
  assert.equal(server.requests.length, 1);
});

test("the engine parses the cluster's definition, and no name can break out of it", async () => {
  using server = await startClickhouse();
  const parsed = server.session.query(
    `EXPLAIN AST ${clickhouseTable({ cluster: "main", keepDays: 30 })}`,
    "TabSeparated",
  );
  assert.match(parsed, /ReplicatedMergeTree/);
  assert.throws(() => clickhouseTable({ table: "t; DROP TABLE users" }), /options\.table must be a name/);
});
