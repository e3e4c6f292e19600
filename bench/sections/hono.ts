import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { succeed } from "../../scripts/suite.ts";
import {
  interleave,
  launch,
  MEASURED,
  median,
  OUTPUT,
  printTable,
  type Runtime,
  type Section,
  withSpread,
} from "../section.ts";

const SILENT = ["no logging", "an id header alone"];
const CONTENDERS = [...SILENT, "wide", "pino", "evlog"];
const CONNECTIONS = 50;

async function load(url: string, seconds: number): Promise<{ count: number; rate: number }> {
  const report = await succeed(["wrk", "--threads=1", `--connections=${CONNECTIONS}`, `--duration=${seconds}`, url]);
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  return { count: Number(/(\d+) requests in/.exec(report)![1]), rate: Number(/sec: +([\d.]+)/.exec(report)![1]) };
}

async function linesWritten(): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(OUTPUT)) for (let at = 0; (at = chunk.indexOf(10, at) + 1);) lines++;
  return lines;
}

async function requestsPerSecond(runtime: Runtime, contender: string, isSmoke: boolean): Promise<number> {
  const server = launch(runtime, "http/server.ts", [contender]);
  const ended = once(server, "close");
  let runs;
  try {
    const url = `http://127.0.0.1:${
      JSON.parse(String(await Promise.race([once(server.stderr!, "data"), ended])))
    }/checkout`;
    const response = await fetch(url);
    assert.deepEqual([await response.json(), response.headers.get("content-length")], [{ paid: true }, "13"]);
    // A smoke run makes that one request, and so needs no wrk.
    runs = isSmoke ? [{ count: 0, rate: 1 }] : [await load(url, 1), await load(url, 3)];
  } finally {
    server.kill();
    await ended;
  }
  const answered = runs.reduce((sum, { count }) => sum + count, 1);
  // wrk leaves a request unanswered on each connection when it stops.
  const surplus = await linesWritten() - (SILENT.includes(contender) ? 0 : answered);
  assert.ok(surplus >= 0 && surplus <= 2 * CONNECTIONS + 2, `${contender} wrote ${surplus} lines too many`);
  return runs.at(-1)!.rate;
}

/** Requests a second to Hono over loopback, with one event each. */
export default (async ({ isSmoke }) => {
  if (!isSmoke && spawnSync("wrk").error) throw new Error("This benchmark needs wrk on the PATH: apt-get install wrk");
  const rows = CONTENDERS.map((contender) => [contender]);
  for (const runtime of MEASURED) {
    const samples = await interleave(CONTENDERS, isSmoke ? 1 : 5, (name) => requestsPerSecond(runtime, name, isSmoke));
    for (const row of rows) {
      row.push(
        withSpread(samples[row[0]]),
        `${Math.round(median(samples[row[0]]) / median(samples[SILENT[0]]) * 100)}%`,
      );
    }
  }
  if (isSmoke) console.log("Each server answered and logged one request.");
  else printTable(["Hono", ...MEASURED.flatMap((runtime) => [`${runtime}: requests a second`, "share"])], rows);
}) satisfies Section;
