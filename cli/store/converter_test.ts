import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { RUNTIMES } from "../../scripts/runtimes.ts";
import { wide } from "../../test_support/command.ts";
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
