import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseLines, startCollector } from "../../../test_support/collector.ts";
import { assertBalanced, deliver, LIMIT_FILE_SIZE, upTo } from "../../../test_support/delivering.ts";
import { sleep, until, warningsOf } from "../../../test_support/events.ts";
import { start, temporaryFolders } from "../../../test_support/programs.ts";
import { httpDrain } from "../http.ts";
import { createWide } from "../../mod.ts";

const newFolder = temporaryFolders();
const filesIn = (spool, ending) =>
  readdirSync(spool).filter((name) => name.endsWith(ending)).map((name) => join(spool, name));
const eventsAt = (collector) => collector.requests.splice(0).flatMap(({ text }) => parseLines(text));
const line = (n) => JSON.stringify({ wide: 1, level: "info", n });

/** Leaves events in a spool, as a process does that ends during an outage. */
async function strand(options, write) {
  using down = await startCollector(() => 503);
  const wide = createWide({ level: "trace", drains: [httpDrain({ url: down.url, ...options })] });
  const warnings = await warningsOf(async () => {
    await write(wide);
    assertBalanced(wide.stats());
    await wide.shutdown({ timeoutMs: 0 });
  });
  assertBalanced(wide.stats());
  return { ...wide.stats(), warnings };
}

test("delivered events leave nothing behind", async () => {
  using collector = await startCollector();
  const spool = join(newFolder(), "spool");
  await deliver(httpDrain({ url: collector.url, spool }), 1200);
  assert.deepEqual([eventsAt(collector).map(({ n }) => n), readdirSync(spool)], [upTo(1200), [".gitignore"]]);
});

test("what an outage leaves is private, and is sent by the next start without a new event", async () => {
  const spool = newFolder();
  const { dropped, warnings } = await strand({ spool }, ({ log }) => upTo(1200).forEach((n) => log.info({ n })));
  assert.deepEqual([dropped, warnings], [0, ["wide: events wait in the spool for the next start: 1200"]]);
  assert.equal(statSync(filesIn(spool, ".spool")[0]).mode & 0o777, 0o600);

  using collector = await startCollector();
  await deliver(httpDrain({ url: collector.url, spool }), (wide) => until(() => wide.stats().delivered === 1200));
  assert.deepEqual(eventsAt(collector).map(({ n }) => n), upTo(1200));
});

test("format 1 is read: a torn record is counted, and a later format is left alone", async () => {
  const spool = newFolder();
  writeFileSync(
    join(spool, "00mjd0ekw0-aa.1-bb.spool"),
    `{"wide_spool":1}\n${line(0)}\n${line(1)}\n${line(2).slice(0, 12)}`,
  );
  writeFileSync(join(spool, "00mjd0ekw1-aa.1-bb.spool"), '{"wide_sp');
  writeFileSync(join(spool, "00mjd0ekw2-aa.1-bb.spool"), `{"wide_spool":2}\n${line(3)}\n`);
  using collector = await startCollector();
  const { drops, warnings } = await deliver(httpDrain({ url: collector.url, spool }), 1);
  assert.deepEqual(eventsAt(collector).map(({ n }) => n), [0, 1, 0]);
  assert.deepEqual(drops.map(({ reason, count }) => [reason, count]), [["the spool held a torn record", 1]]);
  assert.match(warnings[0], /later format/);
  assert.deepEqual(filesIn(spool, ".spool"), [join(spool, "00mjd0ekw2-aa.1-bb.spool")]);
});

test("a full spool sheds the least important, and stays within its size", async () => {
  const spool = newFolder();
  const { dropped } = await strand({ spool, spoolBytes: 40_000 }, ({ log }) => {
    for (const n of upTo(3000)) log[n % 100 ? "info" : "error"]({ n });
  });
  assert.ok(
    filesIn(spool, ".spool").reduce((sum, file) => sum + readFileSync(file, "utf8").replace(/.*\n/, "").length, 0) <=
      40_000,
  );
  using collector = await startCollector();
  await deliver(httpDrain({ url: collector.url, spool }), 0);
  const events = eventsAt(collector);
  assert.deepEqual(
    [events.filter(({ level }) => level === "error").length, events.at(-1).n, events.length + dropped],
    [30, 2999, 3000],
  );
});

test("a 401 does not empty the spool", async () => {
  using collector = await startCollector(() => 401);
  const spool = newFolder();
  const { warnings } = await strand(
    { url: collector.url, spool },
    (wide) => (wide.log.info("a"), wide.flush({ timeoutMs: 500 })),
  );
  assert.deepEqual([collector.requests.length, filesIn(spool, ".spool").length], [1, 1]);
  assert.match(warnings[0], /401: check its credentials/);
});

test("when the spool cannot be written, events go by memory", async () => {
  using collector = await startCollector();
  const spool = join(newFolder(), "spool");
  const { delivered, warnings } = await deliver(httpDrain({ url: collector.url, spool }), ({ log }) => {
    rmSync(spool, { recursive: true });
    writeFileSync(spool, "now a file");
    log.info("a");
  });
  assert.equal(delivered, 1);
  assert.match(warnings[0], /the spool cannot be written/);
  assert.throws(
    () => createWide({ drains: [httpDrain({ url: collector.url, spool })] }),
    /options\.spool must be a folder/,
  );
});

const writer = (url, spool, body, options = "") =>
  `import { flush, initLogger, log, stats } from "~/core/mod.ts";
  import { httpDrain } from "~/core/drains/http.ts";
  initLogger({ drains: [httpDrain({ url: "${url}", spool: "${spool}", batchSize: 50, backoffMs: 5, ${options} })], exitTimeoutMs: 30_000 });
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms)); ${body}`;

test("a spool that meets a limit on the size of files sends each event once, and leaves nothing", async () => {
  const spool = newFolder();
  using collector = await startCollector();
  const body = `${LIMIT_FILE_SIZE} limitFileSize(4096);
    for (let n = 0; n < 600; n++) {
      log.info({ n });
      if (n < 300 && n % 10 === 0) await sleep(5);
    }
    await flush(); console.log(JSON.stringify(stats()));
    // Deno may write its own cache as it ends, when nothing listens for the signal any more.
    limitFileSize("unlimited")`;
  const program = start(writer(collector.url, spool, body));
  assert.equal(await program.ended, 0);
  assert.match(program.stderr, /the spool cannot be written/);
  const next = await deliver(httpDrain({ url: collector.url, spool }), 0);
  const { delivered, dropped } = JSON.parse(program.stdout);
  assert.deepEqual([delivered, dropped, next.emitted, filesIn(spool, ".spool")], [600, 0, 0, []]);
  assert.deepEqual(eventsAt(collector).map(({ n }) => n).sort((a, b) => a - b), upTo(600));
});

test("two processes that share a spool each send their own, once", async () => {
  const spool = newFolder();
  using collector = await startCollector(() => 503);
  const started = (who) =>
    start(
      writer(
        collector.url,
        spool,
        `for (let n = 0; n < 300; n++) log.info({ id: "${who}" + n }); await sleep(20); console.log("written")`,
      ),
    );
  const first = started("a");
  await until(() => first.stdout);
  const second = started("b");
  await until(() => second.stdout);
  const arrived = [];
  collector.answer = ({ text }) => (arrived.push(...parseLines(text).map(({ id }) => id)), 200);
  assert.deepEqual(await Promise.all([first.ended, second.ended]), [0, 0]);
  assert.deepEqual([arrived.length, new Set(arrived).size], [600, 600]);
});

test("a process that is wrongly taken for dead loses nothing", async () => {
  const spool = newFolder();
  using collector = await startCollector();
  const body = `log.info({ n: 0 }); await sleep(20); console.log("written");
    while (!(await import("node:fs")).existsSync("${spool}/go")) await sleep(10);
    log.info({ n: 1 }); await flush(); console.log(JSON.stringify(stats()))`;
  const victim = start(writer(collector.url, spool, body, "intervalMs: 60_000"));
  await until(() => victim.stdout);
  utimesSync(filesIn(spool, ".lease")[0], 0, 0);
  assert.equal(
    (await deliver(
      httpDrain({ url: collector.url, spool, intervalMs: 1 }),
      (wide) => until(() => wide.stats().delivered),
    )).delivered,
    1,
  );
  writeFileSync(join(spool, "go"), "");
  assert.equal(await victim.ended, 0);
  assert.deepEqual(eventsAt(collector).map(({ n }) => n), [0, 1]);
  assertBalanced(JSON.parse(victim.stdout.split("\n")[1]));
});

test("no event that was flushed to the spool is lost over 20 kill -9s", async () => {
  const spool = newFolder();
  const arrived = new Set();
  using collector = await startCollector(({ text }, index) => {
    if (index % 3) return [503, "reset"][index % 3 - 1];
    for (const { id } of parseLines(text)) arrived.add(id);
    return 200;
  });
  const flushed = [];
  for (const round of upTo(20)) {
    const program = start(writer(
      collector.url,
      spool,
      `const { writeSync } = await import("node:fs");
      for (let n = 0; n < 20_000;) {
        for (const end = n + 7; n < end; n++) log.info({ id: "${round}/" + n });
        await flush({ timeoutMs: 0 });
        writeSync(1, n + "\\n");
      }`,
    ));
    await until(() => program.stdout);
    await sleep(round * 7 % 50);
    program.child.kill("SIGKILL");
    await program.ended;
    flushed.push(...upTo(Number(program.stdout.split("\n").at(-2))).map((n) => `${round}/${n}`));
  }
  assert.ok(flushed.some((id) => !arrived.has(id)), "the kills must have left something to recover");
  await deliver(httpDrain({ url: collector.url, spool, backoffMs: 1 }), 0);
  assert.deepEqual([flushed.filter((id) => !arrived.has(id)), readdirSync(spool)], [[], [".gitignore"]]);
});
