import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { test } from "node:test";
import { auditDrain } from "../core/extras/audit/mod.ts";
import { fileDrain, readEvents } from "../core/drains/file.ts";
import { httpDrain } from "../core/drains/http.ts";
import { sqliteDrain } from "../core/drains/sqlite.ts";
import { parseLines, startCollector } from "../test_support/collector.ts";
import { wide, wideJson } from "../test_support/command.ts";
import { deliver } from "../test_support/delivering.ts";
import { parseEvent } from "../test_support/events.ts";
import { temporaryFolders } from "../test_support/programs.ts";

const KEY = "a key that signs only the stored sample";
const STORED = join(import.meta.dirname, "stored");
const newFolder = temporaryFolders();
const textIn = (folder) => readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8")).join("");

for (const version of readdirSync(STORED)) {
  const events = parseLines(textIn(join(STORED, version, "logs")));
  const copy = (name) => {
    const path = join(newFolder(), name);
    cpSync(join(STORED, version, name), path, { recursive: true });
    return path;
  };

  test(`format ${version}: log files are valid, are read whole, and can be added to`, async () => {
    const dir = copy("logs");
    assert.ok(events.length >= 5);
    for (const event of events) parseEvent(JSON.stringify(event));
    assert.deepEqual((await wideJson(["trace", events[0].request_id, dir])).spans[0].event, events[0]);
    assert.equal((await wideJson(["errors", dir])).groups[0].fix, "Try another card");
    await deliver(fileDrain({ dir, keepDays: Infinity }), 1);
    const read = await Array.fromAsync(readEvents({ dir }));
    assert.deepEqual(read.filter(({ n }) => n === undefined), events);
    const { events: count, skipped } = await wideJson(["stats", dir]);
    assert.deepEqual([count, skipped], [events.length + 1, 0]);
  });

  test(`format ${version}: a spool is delivered whole`, async () => {
    using collector = await startCollector();
    await deliver(httpDrain({ url: collector.url, spool: copy("spool") }), 0);
    assert.deepEqual(collector.requests.flatMap(({ text }) => parseLines(text)), events);
  });

  test(`format ${version}: a SQLite file keeps its events, and takes more`, async () => {
    const path = copy("events.sqlite");
    await deliver(sqliteDrain({ path, keepDays: Infinity }), 1);
    const database = new DatabaseSync(path);
    const rows = database.prepare("SELECT event, timestamp, level, service, request_id FROM wide_events ORDER BY id")
      .all();
    database.close();
    assert.deepEqual(rows.slice(0, -1).map(({ event }) => JSON.parse(event)), events);
    assert.equal(rows[0].request_id, events[0].request_id);
  });

  test(`format ${version}: a store gives its events from Parquet and from its journal, and takes more`, async () => {
    const store = copy("store"),
      stored = async () => await wideJson(["query", "SELECT count(*) AS n FROM events", store]);
    const { stdout } = await wide(["tail", store, "--no-follow", "--json", "-n", "100"]);
    const byText = (some) => some.map((event) => JSON.stringify(event)).sort();
    assert.deepEqual(byText(parseLines(stdout)), byText([...events, { ...events[0], request_id: "in the journal" }]));
    assert.equal((await wideJson(["trace", events[0].request_id, store])).spans.length > 0, true);
    assert.equal((await wideJson(["import", join(STORED, version, "logs"), "--data", store])).repeated, events.length);
    await wideJson(["import", "-", "--data", store], { input: '{"msg":"One more"}' });
    assert.deepEqual(await stored(), [{ n: events.length + 2 }]);
  });

  test(`format ${version}: an audit chain goes on from its state, and verifies`, async () => {
    const dir = copy("audit"), keyFile = join(newFolder(), "key");
    await Deno.writeTextFile(keyFile, KEY);
    const drain = auditDrain(fileDrain({ dir, keepDays: Infinity }), { key: KEY, state: copy("audit-state") });
    await deliver(drain, ({ log }) => log.audit({ action: "upgrade" }));
    const { ok, records, chains } = await wideJson(["verify", dir, "--key-file", keyFile, "--strict"]);
    assert.deepEqual([ok, records, chains.length], [true, events.filter(({ audit }) => audit).length + 1, 1]);
  });
}
