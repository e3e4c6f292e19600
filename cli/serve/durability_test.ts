import assert from "node:assert/strict";
import { appendFileSync, readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DuckDBInstance } from "@duckdb/node-api";
import { globSync } from "tinyglobby";
import { httpDrain } from "../../core/drains/http.ts";
import { createWide } from "../../core/mod.ts";
import { startCollector } from "../../test_support/collector.ts";
import { wide, wideJson } from "../../test_support/command.ts";
import { sleep } from "../../test_support/events.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { anEvent, startServer } from "../../test_support/serving.ts";

const newFolder = temporaryFolders();
const COUNTS = "SELECT count(*) AS events, count(DISTINCT n) AS distinct, max(n) AS last FROM events";

/** Settles at the so-manyth change in a folder. */
function changesIn(folder, count) {
  return new Promise((resolve) => {
    const watcher = watch(folder, () => --count || (watcher.close(), resolve()));
  });
}

test("kill -9 at any step loses nothing that was acknowledged, doubles nothing, and leaves no half file", async () => {
  const folder = newFolder(), PER_BATCH = 50;
  // Under this cap a journal holds 1 MB, so archiving and merging never rest, and the events still fit.
  const flags = ["--max-size", "4MB"];
  const batchOf = (number) =>
    Array.from({ length: PER_BATCH }, (_, index) => ({
      ...anEvent({ timestamp: "2026-03-03T10:00:00.000Z", level: index % 9 ? "info" : "error" }),
      ...{ request_id: `${number}`, n: number * PER_BATCH + index, text: "the same in each ".repeat(120) },
    }));
  // While a batch is written, a part is written, the manifest is replaced, and a journal is removed.
  const moments = [["journal", 3], ["tmp", 1], ["tmp", 4], [".", 1], [".", 5], ["journal", 12], ["tmp", 9], [".", 3]];
  let acknowledged = 0;
  for (const [place, changes] of moments) {
    await using server = await startServer(folder, flags);
    changesIn(join(folder, place), changes).then(() => server.program.child.kill("SIGKILL"));
    // As a drain does, it sends again whatever it got no answer to.
    for (let response; (response = await server.post(batchOf(acknowledged)).catch(() => {}));) {
      if (response.ok) acknowledged++;
      else await sleep(50);
    }
    await server.program.ended;
    assert.doesNotMatch(server.program.stderr, /damaged|is gone|cannot be archived/);
    const [{ events, distinct }] = await wideJson(["query", `${COUNTS} WHERE n < ${acknowledged * PER_BATCH}`, folder]);
    assert.deepEqual([events, distinct], [acknowledged * PER_BATCH, acknowledged * PER_BATCH], `${place} ${changes}`);
  }

  await using server = await startServer(folder, flags);
  for (const number of [0, acknowledged]) while (!(await server.post(batchOf(number))).ok) await sleep(50);
  assert.equal(await server.stop(), 0);
  const total = (acknowledged + 1) * PER_BATCH;
  assert.deepEqual(await wideJson(["query", COUNTS, folder]), [{ events: total, distinct: total, last: total - 1 }]);

  const others = globSync("**", { cwd: folder, dot: true, ignore: ["events/*/*.parquet"] });
  assert.deepEqual(others.sort(), [".gitignore", "batches", "lock", "wide-store.json"]);
  const duckdb = await (await DuckDBInstance.create()).connect();
  const counted = await duckdb.runAndReadAll(`SELECT count(*) FROM '${folder}/events/*/*.parquet'`);
  assert.equal(Number(counted.getRows()[0][0]), total);
});

test("a drain whose answers get lost sends its batches again, and each is stored once", async () => {
  await using server = await startServer(newFolder());
  using lossy = await startCollector(async ({ body }, index) => (await server.post(body), index % 2 ? 200 : "reset"));
  const instance = createWide({
    exitHooks: false,
    drains: [httpDrain({ url: lossy.url, batchSize: 10, backoffMs: 1 })],
  });
  for (let n = 0; n < 50; n++) instance.log.info("One", { n });
  assert.ok(await instance.flush({ timeoutMs: 60_000 }));
  assert.equal(await server.metric('wide_serve_events_total{outcome="repeated"}'), 50);
  assert.deepEqual(await server.ask("query", COUNTS), [{ events: 50, distinct: 50, last: 49 }]);
});

test("a torn end of the journal is dropped in silence, and damage inside it is told and costs only its batch", async () => {
  const folder = newFolder();
  const first = await startServer(folder);
  for (const n of [1, 2, 3]) await first.post([anEvent({ n, text: `batch ${n}` })]);
  await first.stop("SIGKILL");
  const journal = join(folder, "journal", readdirSync(join(folder, "journal"))[0]);
  appendFileSync(journal, `${JSON.stringify(anEvent({ n: 4 }))}\n{"wide":1,"tor`);
  assert.deepEqual(await wideJson(["query", COUNTS, folder]), [{ events: 3, distinct: 3, last: 3 }]);

  writeFileSync(journal, readFileSync(journal, "utf8").replace("batch 2", "batch \0"));
  assert.match((await wide(["stats", folder])).stderr, /bytes of .* are damaged/);
  await using second = await startServer(folder);
  assert.deepEqual((await second.events()).map(({ n }) => n), [1, 3]);
  assert.match(second.program.stderr, /bytes of .* are damaged and were left out/);
  assert.match(readFileSync(`${journal}.damaged`, "utf8"), /"n":2/);
});

test("a second server on a folder is refused, and so is an import, until the first is gone", async () => {
  const folder = newFolder(), first = await startServer(folder);
  const second = await wide(["serve", "--data", folder, "--port", "0"]);
  assert.equal(
    second.stderr,
    `wide: the store ${folder} is in use by another wide, process ${first.program.child.pid}\n`,
  );
  assert.equal(second.status, 2);
  assert.match((await wide(["import", "-", "--data", folder], { input: "{}" })).stderr, /in use.*Send to it with --to/);
  assert.equal((await first.post([anEvent()])).status, 200);
  await first.stop("SIGKILL");
  // As if it had died while making its lock.
  writeFileSync(join(folder, "lock"), "DUCK");
  await using third = await startServer(folder);
  assert.equal((await third.events()).length, 1);
});

test("on SIGTERM it answers the requests that have begun, archives all, and exits with 0", async () => {
  const folder = newFolder(), server = await startServer(folder);
  await server.post([anEvent({ n: 0 })]);
  const following = await fetch(`${server.url}/v1/tail`);
  const answers = Array.from({ length: 40 }, (_, n) => server.post([anEvent({ n: n + 1 })]).catch(() => {}));
  await answers[0];
  assert.equal(await server.stop(), 0);
  await following.text().catch(() => {});
  const acknowledged = (await Promise.all(answers)).filter((response) => response?.ok).length;
  assert.equal((await wideJson(["stats", folder])).events, acknowledged + 1);
  assert.deepEqual(readdirSync(join(folder, "journal")), []);
});
