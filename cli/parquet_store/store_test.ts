import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DuckDBInstance } from "@duckdb/node-api";
import { wide, wideJson } from "../../test_support/command.ts";
import { temporaryFolders, temporaryProjects } from "../../test_support/programs.ts";
import { anEvent, eventually, ndjsonOf, startServer } from "../../test_support/serving.ts";
import { parseFilter } from "../filter/parse.ts";
import { EVERYTHING } from "../filter/tree.ts";
import { placesWith } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { errors } from "../questions/errors.ts";
import { stats } from "../questions/stats.ts";
import { FileStore } from "../store/file_store.ts";
import { LogFiles } from "../store/log_files.ts";
import { ParquetArchive } from "./archive.ts";
import { FolderStore } from "./folder_store.ts";
import { pathOfPart, readManifest } from "./manifest.ts";
import { StoreWriter } from "./store_writer.ts";
import { nextChore } from "./upkeep.ts";

const [newFolder, project] = [temporaryFolders(), temporaryProjects()];
const [START, DAY] = [Date.UTC(2026, 2, 3), 86_400_000];
const at = (ms, fields) => anEvent({ timestamp: new Date(ms).toISOString(), ...fields });

/** Stores each batch in parts of its own, as far as merging lets it. */
async function archive(folder, batches, retention = {}) {
  const writer = await StoreWriter.open(
    folder,
    Object.assign(new ParquetArchive(folder, retention, 1), { journalMs: 0 }),
    assert.fail,
  );
  for (const batch of batches) {
    await writer.keep(batch.map((event) => typeof event === "string" ? event : JSON.stringify(event)));
    await writer.archive();
  }
  await writer.close();
}

const linesOf = async (store, filter) =>
  (await store.rows(filter, () => "SELECT event FROM events ORDER BY event")).map(({ event }) => event);

async function storedIn(folder, filter = EVERYTHING) {
  const store = await FolderStore.open(folder);
  return await linesOf(store, filter).finally(() => store.close());
}

const VALUES = [1, 1.5, "1", "pro", "Pro", "", true, null, [1, "pro"], { id: 1 }, { id: "pro", ID: 2 }, {}, "é'\"\\\n"];
const FILTERS = [
  ...[
    "a=1",
    "a=pro",
    "A=pro",
    "a.id=pro",
    "a.ID=2",
    "a=null",
    "a=true",
    "a>1",
    "has:a",
    "-has:a.id",
    "a[]=pro",
    'a=""',
  ],
  ...[
    "b.c=pro",
    "b.c=1 a=pro",
    "b.c=pro or a=1 or A=1",
    "-b.c=pro",
    "b.c~PR",
    "error.message~pro",
    "message=pro",
    "pro",
  ],
  ...[
    "duration>=50",
    "duration<50 or status=500",
    "status=5xx a=1",
    "route=/a",
    "level>=error",
    "service=pay",
    "ids=1",
  ],
  ...[
    "request_id=r7",
    "trace_id=t3",
    "request_id=r7 or trace_id=t3",
    "-request_id=r7",
    "request_id=r7 or a=1",
    "has:trace_id",
  ],
  ...[
    "since=2026-03-04",
    "until=2026-03-04 a=pro",
    "since=2026-03-05 or a=1",
    "-since=2026-03-04",
    "event=pro",
    "ms=1",
  ],
];

for (const seed of [1, 2, 3]) {
  test(`random events whose fields change type and come and go are answered as in a file (seed ${seed})`, async () => {
    let state = seed * 7919;
    const random = () => (state = state * 48_271 % 0x7fffffff) / 0x7fffffff;
    const pick = (items) => items[Math.floor(random() * items.length)];
    const batches = Array.from({ length: 11 }, (_, batch) => {
      // Each batch has its own few fields and values, so its parts get columns of their own.
      const names = [0, 1, 2].map(() => pick(["a", "a", "A", "b", "b.c", "event", "ms", "ids"]));
      const values = [0, 1, 2].map(() => pick(VALUES));
      return Array.from({ length: 60 }, (_, index) => {
        const status = pick([200, 200, 404, 500, undefined]);
        return at(START + Math.floor(random() * 3 * DAY), {
          ...{ request_id: `r${pick([7, batch * 60 + index])}`, trace_id: batch % 2 ? `t${index % 9}` : undefined },
          ...{
            level: pick(["info", "info", "error"]),
            service: pick(["shop", "pay"]),
            sample_weight: pick([undefined, 4]),
          },
          duration_ms: pick([undefined, Math.floor(random() * 100)]),
          http: status && { method: pick(["GET", ""]), status, ...pick([{ route: "/a" }, { path: `/b/${index}` }]) },
          ...pick([{}, { message: "pro" }, { error: { name: "Error", message: `pro ${index}` } }]),
          ...Object.fromEntries(names.map((name) => [name, name === "b" ? { c: pick(values) } : pick(values)])),
        });
      }).sort((a, b) => a.timestamp < b.timestamp ? -1 : 1);
    });
    const [folder, path] = [newFolder(), join(newFolder(), "events.jsonl")];
    writeFileSync(path, ndjsonOf(batches.flat().sort((a, b) => a.timestamp < b.timestamp ? -1 : 1)));
    await archive(folder, batches.slice(0, -1));
    const writer = await StoreWriter.open(folder, new ParquetArchive(folder, {}, 1), assert.fail);
    await writer.keep(batches.at(-1).map((event) => JSON.stringify(event)));
    assert.ok(new Set(writer.parts.map(({ layout }) => `${layout.columns}`)).size > 2);

    const stores = [
      await FolderStore.open(folder),
      await FileStore.open(new LogFiles([path], placesWith({}), new Omissions())),
    ];
    let found = 0;
    for (const text of FILTERS) {
      const [stored, raw] = await Promise.all(stores.map((store) => linesOf(store, parseFilter(text))));
      assert.deepEqual(stored, raw, text);
      found += Number(raw.length > 0);
    }
    assert.ok(found > FILTERS.length / 2);
    for (
      const question of [stats, errors, (store, filter) => stats(store, filter, { by: ["a", "b.c", "A", "route"] })]
    ) {
      assert.deepEqual(...await Promise.all(stores.map((store) => question(store, EVERYTHING))));
    }
    for (const store of stores) store.close();
    await writer.close();
  });
}

test("each event is kept byte for byte, and any DuckDB reads it and the frequent fields", async () => {
  const odd = (member) => JSON.stringify(at(START)).replace(/}$/, `,${member}}`);
  const lines = [
    ...Array.from({ length: 20 }, () => JSON.stringify(at(START, { user: { plan: "pro" } }))),
    ...[' "spaced" :\t1.50', '"twice":1,"twice":2', '"nul\\u0000":"\\u0000"', '"huge":1e999', '"":{"":"\u2028💥"}'].map(
      odd,
    ),
    odd(`"deep":${"[".repeat(400)}${"]".repeat(400)}`),
  ];
  const folder = newFolder();
  // So many batches are merged, which must change no byte either.
  await archive(folder, [lines.slice(0, -7), ...lines.slice(-7).map((line) => [line]), ...Array(7).fill([lines[0]])]);
  assert.deepEqual(new Set(await storedIn(folder)), new Set(lines));
  assert.ok(readManifest(folder).parts.length < 15);
  const duckdb = await (await DuckDBInstance.create()).connect();
  const answer = await duckdb.runAndReadAll(
    `SELECT count(*), count("fields.user.plan") > 0, min(epoch_ms(ms))::VARCHAR
    FROM read_parquet('${folder}/events/*/*.parquet', union_by_name = true)`,
  );
  assert.deepEqual(answer.getRowsJson(), [["33", true, "2026-03-03 00:00:00"]]);
});

test("10,000 distinct field names make no more columns, and each can still be asked for", async () => {
  const folder = newFolder();
  await archive(folder, [
    Array.from({ length: 10_000 }, (_, n) => at(START + n, { [`name_${n}`]: n, bag: { [`k${n}`]: 1 } })),
  ]);
  assert.deepEqual(readManifest(folder).parts.map(({ layout }) => layout), [{ columns: [] }]);
  for (const text of ["name_9876=9876", "has:bag.k9876"]) {
    assert.equal((await storedIn(folder, parseFilter(text))).length, 1);
  }
  assert.deepEqual(await wideJson(["query", "SELECT max(name_9999) AS n FROM events", folder]), [{ n: 9999 }]);
});

test("late and wrongly dated events are found at their times, in few files, and widen no other file's range", async () => {
  const folder = newFolder(), now = Date.now();
  const scattered = Array.from({ length: 400 }, (_, day) => at(now - (day + 40) * DAY));
  await archive(folder, [[at(now), at(5), at(Date.UTC(2999, 0)), at(now - 3 * DAY)], scattered]);
  const { parts } = readManifest(folder);
  assert.ok(parts.length <= 18);
  assert.deepEqual(parts.filter(({ from, to }) => to - from > 31 * DAY).map(({ period, events }) => [period, events]), [
    ["undated", 2],
  ]);
  for (
    const [text, count] of [["since=1h", 2], ["until=1971-01-01", 1], ["since=4d until=2d", 1], ["until=30d", 401]]
  ) {
    assert.equal((await storedIn(folder, parseFilter(text))).length, count, text);
  }
});

test("--keep removes what is too old, says so of what comes too late, and ages an impossible time from its arrival", async () => {
  const folder = newFolder(), now = Date.now(), HOUR = DAY / 24;
  const numbered = (ages) => ages.map((hours) => at(now - hours * HOUR, { n: hours }));
  await archive(folder, [[...numbered([0, 5, 7, 8, 90]), at(0, { n: 1970 })]]);
  await using server = await startServer(folder, ["--keep", "6h"]);
  await eventually(async () => assert.deepEqual((await server.events()).map(({ n }) => n), [1970, 5, 0]));
  assert.equal(await server.metric("wide_serve_removed_events_total"), 3);
  assert.equal((await (await server.post([...numbered([1, 50]), at(0)])).json()).expired, 1);

  const { parts } = readManifest(folder), undated = parts.filter(({ period }) => period === "undated");
  assert.deepEqual(nextChore(undated, { keepMs: HOUR }, Date.now() + 2 * HOUR), { parts: undated, isDropped: true });
});

test("a size cap removes the oldest, and a reader meanwhile never fails and never counts an event twice", async () => {
  const folder = newFolder(), mostBytes = 200_000;
  const batches = Array.from(
    { length: 40 },
    (_, batch) =>
      Array.from({ length: 200 }, (_, index) => at(START + batch * 200 + index, { id: crypto.randomUUID() })),
  );
  await archive(folder, []);
  const store = await FolderStore.open(folder);
  let isWriting = true, looks = 0;
  const writing = archive(folder, batches, { mostBytes }).finally(() => isWriting = false);
  const look = async () =>
    (await store.rows(
      EVERYTHING,
      () => "SELECT count(*) AS events, max(ms) - min(ms) + 1 AS width, max(ms) AS last FROM events",
    ))[0];
  for (; isWriting; looks++) {
    const { events, width } = await look();
    assert.equal(events, width ?? 0);
  }
  await writing;
  const { events, last } = await look();
  store.close();
  assert.ok(looks > 5 && events > 1000 && events < 8000, `${looks} ${events}`);
  assert.equal(last, START + 7999);
  assert.ok(readManifest(folder).parts.reduce((sum, { bytes }) => sum + bytes, 0) <= mostBytes);
});

test("import fills a store from any logs, redacts other loggers' records, and adds nothing the second time", async () => {
  const cwd = project({
    "logs/shop.jsonl": ndjsonOf([at(START), at(START + 1, { level: "error", message: "Boom" })]),
    "logs/nginx.log": '192.0.2.7 - - [03/Mar/2026:10:00:00 +0000] "GET /cart HTTP/1.1" 502 12 "-" "curl/8"\n',
    "logs/worker.log": '{"level":50,"msg":"No time","token":"hunter2"}\nnot a record\n',
  });
  const first = await wide(["import", "logs"], { cwd });
  assert.equal(first.stdout, `Added 4 events to ${join(".wide", "store")}.\n`);
  assert.match(first.stderr, /skipped 1 line: logs.worker\.log:2/);
  assert.deepEqual(await wideJson(["import", "logs"], { cwd }), { stored: 0, repeated: 4, skipped: 1 });
  const { groups } = await wideJson(["errors", "logs"], { cwd });
  // With no argument, a project that has only a store is asked that.
  assert.deepEqual((await wideJson(["errors"], { cwd })).groups, groups);
  assert.doesNotMatch(`${await storedIn(join(cwd, ".wide/store"))}`, /hunter2/);
  assert.equal((await wideJson(["stats", "."], { cwd })).events, 4);
  assert.match(
    (await wide(["stats", ".wide/store", "logs"], { cwd })).stderr,
    /is a store, which can be asked only by itself/,
  );

  await using server = await startServer(newFolder());
  assert.equal((await wideJson(["import", ".wide/store/events", "--to", server.url], { cwd })).stored, 4);
  const described = (some) => some.map(({ service, message, statuses }) => [service, message, statuses]);
  assert.deepEqual(described((await server.ask("errors")).groups), described(groups));
});

test("a later version, a damaged manifest and a missing file are each named, and nothing is removed", async () => {
  const folder = newFolder(), path = join(folder, "wide-store.json");
  await archive(folder, [[at(START)], [at(START + DAY)]]);
  const [text, { parts }] = [readFileSync(path, "utf8"), readManifest(folder)];
  for (
    const [content, reason] of [[text.replace('"version":1', '"version":2'), /of version 2.*Upgrade/], [
      "{",
      /is damaged/,
    ]]
  ) {
    writeFileSync(path, content);
    for (const args of [["stats", folder], ["serve", "--data", folder]]) {
      assert.match((await wide(args)).stderr, reason);
    }
  }
  writeFileSync(path, text);
  rmSync(pathOfPart(folder, parts[0]));
  assert.match((await wide(["stats", folder])).stderr, /the store could not be read: .*parquet is missing/);
  await using server = await startServer(folder);
  assert.equal((await server.events()).length, 1);
  assert.match(server.program.stderr, /parquet is gone, and with it 1 event\b/);
});
