import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { gzipSync } from "node:zlib";
import { RUNTIMES } from "../../scripts/runtimes.ts";
import { wide, wideJson } from "../../test_support/command.ts";
import { temporaryFolders } from "../../test_support/programs.ts";

const REQUESTS = 30_000;
/** So many requests are under way at once that every block ends some that an earlier one began. */
const OVERLAP = 3000;

/** Fastify's two records a request, past the size at which threads start, with all that can straddle two blocks. */
function largeLog() {
  const lines = [];
  const record = (index, members) => ({ level: 30, time: 1e12 + index, pid: 1, pad: "é".repeat(50), ...members });
  for (let index = 0; index < REQUESTS + OVERLAP; index++) {
    const ended = index - OVERLAP;
    const start = record(index, { reqId: `req-${index}`, req: { method: "GET", url: `/${index}` } });
    if (index < REQUESTS) lines.push(JSON.stringify(start, null, index > 20_000 && index < 24_000 ? 1 : 0));
    if (ended >= 0) lines.push(JSON.stringify(record(index, { reqId: `req-${ended}`, res: { statusCode: 200 } })));
    if (index === 17_000) lines.push(JSON.stringify(record(index, { time: "01/02/2026", msg: "x".repeat(1 << 20) })));
    if (index === 28_000) lines.push("Killed", '{"level":30,"time":"soon"}');
  }
  return `${lines.join("\n")}\n`;
}

const log = largeLog();
const folder = temporaryFolders()();
const CASES = [
  ...Object.entries({ node: ["node"], deno: RUNTIMES.deno, bun: RUNTIMES.bun }).map((
    [name, runtime],
  ) => [name, log, runtime]),
  ["gzip", gzipSync(log)],
  ["UTF-16", Buffer.from(log, "utf16le")],
];

for (const [name, bytes, runtime] of CASES) {
  test(`threads read a large input as one reader would (${name})`, async () => {
    writeFileSync(join(folder, "app.log"), bytes);
    const sql = "SELECT count(*) AS records, count(http.status) FILTER (http.path = '/' || request_id[5:]) AS joined";
    const { stdout, stderr } = await wide(["query", `${sql} FROM events`, "app.log", "--json"], {
      cwd: folder,
      runtime,
    });
    assert.deepEqual(JSON.parse(stdout), [{ records: 2 * REQUESTS + 2, joined: REQUESTS }]);
    assert.deepEqual(stderr.trimEnd().split("\n"), [
      `wide: skipped 1 line: app.log:${log.split("\n").indexOf("Killed") + 1} is not a record`,
      "wide: app.log: 2 records have a time that is unreadable or ambiguous, and count as having none",
    ]);
  });
}

test("an id that a restarted server gives again does not revive a request that never ended", async () => {
  const start = (url) => JSON.stringify({ reqId: "req-1", req: { method: "GET", url } });
  const end = JSON.stringify({ reqId: "req-1", res: { statusCode: 200 } });
  const gap = Array(3000).fill(JSON.stringify({ msg: "x".repeat(1000) }));
  writeFileSync(
    join(folder, "app.log"),
    [start("/lost"), ...gap, ...gap, start("/b"), end, end, ...gap, end, ""].join("\n"),
  );
  const sql = "SELECT http.path FROM events WHERE http.status = 200 ORDER BY 1";
  assert.deepEqual(await wideJson(["query", sql, "app.log"], { cwd: folder }), [{ path: "/b" }, { path: null }, {
    path: null,
  }]);
});

for (const [name, runtime] of Object.entries({ node: ["node"], deno: RUNTIMES.deno, bun: RUNTIMES.bun })) {
  test(`narrow rows give the figures of whole events, whatever their texts hold (${name})`, async () => {
    const texts = ['a,"b"', "a\nb", "a\rb\r\n", "\0", "\ud800", "\\ud800", "\\", " é ", "#", "x".repeat(3 << 20)];
    const odd = texts.map((text) => JSON.stringify({ service: text, route: text, url: `/${text}`, status: 500 }));
    // Without the indented records, which would stop the threads.
    const compact = log.split("\n").filter((line) => /^{.*}$/.test(line));
    writeFileSync(
      join(folder, "app.log"),
      [...odd, ...compact.map((line) => line.replace(/"\/\d+"/, '"/"')), ...odd].join("\n"),
    );
    const stats = (...flags) => wideJson(["stats", "app.log", ...flags], { cwd: folder, runtime });
    const narrow = await stats();
    assert.deepEqual([narrow.events, narrow.statuses[500]], [compact.length + 2 * odd.length, 2 * odd.length]);
    // A filter on a field needs the whole events.
    assert.ok(isDeepStrictEqual(narrow, await stats("--where", "wide=1")));
  });
}
