import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { wide, wideJson } from "../../test_support/command.ts";
import { writeIncidents } from "../../test_support/incidents.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { anEvent, eventually, startServer } from "../../test_support/serving.ts";
import { startClickhouse } from "../../test_support/vendors/clickhouse_front.ts";

const newFolder = temporaryFolders();
const clickhouse = await startClickhouse();
after(() => clickhouse[Symbol.dispose]());

const on = (table) => ["--store", clickhouse.url, "--table", table];
const rowsIn = (table) => Number(clickhouse.session.query(`SELECT count() FROM ${table}`, "TSV"));
const caughtUp = (server) => eventually(async () => assert.equal(await server.metric("wide_serve_journal_bytes"), 0));

test("two servers share one table, take a batch that went to both once, and answer as the file does", async () => {
  const file = join(newFolder(), "shop.jsonl");
  writeIncidents(file, {
    seed: 3,
    requests: 1200,
    incidents: [{ effect: "crash", hits: ({ plan }) => plan === "team" }],
  });
  const lines = readFileSync(file, "utf8").trimEnd().split("\n");
  await using one = await startServer(newFolder(), on("shared"));
  await using other = await startServer(newFolder(), on("shared"));
  for (let at = 0; at < lines.length; at += 500) {
    await (at % 1000 ? one : other).post(lines.slice(at, at + 500).join("\n"));
  }
  await one.post(lines.slice(0, 500).join("\n"));
  await Promise.all([one, other].map(caughtUp));
  assert.equal(rowsIn("shared"), lines.length);

  for (const question of [["stats"], ["errors"], ["why"], ["trace", JSON.parse(lines[0]).request_id], ["slow"]]) {
    const [ofOne, ofOther] = [await one.ask(...question), await other.ask(...question)];
    assert.deepEqual(ofOne, ofOther);
    const ofFile = await wideJson([...question, file]);
    // The sample that `why` takes of waits depends on the database's own hash.
    const comparable = (answer) => answer.causes?.map(({ where, count }) => [where, count]) ?? answer;
    assert.deepEqual(comparable(ofOne), comparable(ofFile));
  }
  assert.match((await wide(["query", "SELECT 1", "--from", one.url])).stderr, /SQL is not passed on to ClickHouse/);
});

test("through an outage of ClickHouse and a kill, events wait in the spool, and odd ones hold nothing up", async () => {
  const folder = newFolder(), { answer } = clickhouse;
  clickhouse.answer = () => "reset";
  const first = await startServer(folder, on("patient"));
  const months = Array.from({ length: 120 }, (_, month) => new Date(Date.UTC(2010, month)).toISOString());
  const times = [...months, "1970-01-01T00:00:00.000Z", "9999-12-31T23:59:59.999Z"];
  const batch = [...times.map((timestamp) => anEvent({ timestamp })), anEvent({ http: { status: 70_000 } })];
  assert.equal((await first.post(batch)).status, 200);
  await eventually(async () => assert.equal(await first.metric("wide_serve_archive_failing"), 1));
  assert.match((await (await fetch(`${first.url}/api/status`)).json()).notes[0], /ClickHouse at .* cannot be reached/);
  await first.stop("SIGKILL");
  assert.match((await wide(["stats", folder])).stderr, /is the spool of a server whose events are in ClickHouse/);
  assert.match((await wide(["serve", "--data", folder])).stderr, /is the spool of a server on ClickHouse/);

  clickhouse.answer = answer;
  await using second = await startServer(folder, on("patient"));
  await caughtUp(second);
  assert.equal(rowsIn("patient"), batch.length);
});
