import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createReadStream } from "node:fs";
import { succeed } from "../../scripts/suite.ts";
import {
  interleave,
  MEASURED,
  printTable,
  Program,
  ratio,
  type Runtime,
  type Section,
  withSpread,
} from "../section.ts";

const SILENT = ["no logging", "an id header alone"];
const CONTENDERS = [...SILENT, "wide", "hono-pino", "pino, by hand", "evlog"];
const CONNECTIONS = 50;

async function linesIn(file: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(file)) for (let at = 0; (at = chunk.indexOf(10, at) + 1);) lines++;
  return lines;
}

/** Starts a server. `load` gives the requests a second of one second's run. */
async function serve(runtime: Runtime, contender: string): Promise<{ load(): Promise<number>; stop(): Promise<void> }> {
  const server = new Program(runtime, "http/server.ts", contender);
  const url = `http://127.0.0.1:${await server.answer()}/checkout`;
  assert.deepEqual(await (await fetch(url)).json(), { paid: true });
  let answered = 1, unanswered = 0;
  return {
    async load() {
      const report = await succeed(["wrk", "--threads=1", `--connections=${CONNECTIONS}`, "--duration=1", url]);
      assert.doesNotMatch(report, /Non-2xx|Socket errors/);
      answered += Number(/(\d+) requests in/.exec(report)![1]);
      // wrk leaves a request open on each connection when it stops.
      unanswered += CONNECTIONS;
      return Number(/sec: +([\d.]+)/.exec(report)![1]);
    },
    stop: () =>
      server.stop(async (output) => {
        const surplus = await linesIn(output) - (SILENT.includes(contender) ? 0 : answered);
        assert.ok(surplus >= 0 && surplus <= unanswered, `${contender} wrote ${surplus} lines too many`);
      }),
  };
}

/** Requests a second to Hono over loopback, with one event each. A smoke run makes one request, and needs no wrk. */
export default (async ({ isSmoke }) => {
  if (!isSmoke && spawnSync("wrk").error) throw new Error("This benchmark needs wrk on the PATH: apt-get install wrk");
  const rows = CONTENDERS.map((contender) => [contender]);
  for (const runtime of MEASURED) {
    const servers = await Promise.all(CONTENDERS.map((contender) => serve(runtime, contender)));
    const sample = (contender: string): Promise<number> => servers[CONTENDERS.indexOf(contender)].load();
    await interleave(CONTENDERS, isSmoke ? 0 : 1, sample);
    const samples = await interleave(CONTENDERS, isSmoke ? 0 : 9, sample);
    for (const server of servers) await server.stop();
    if (isSmoke) continue;
    for (const row of rows) {
      row.push(withSpread(samples[row[0]]), `${Math.round(ratio(samples[row[0]], samples[SILENT[0]]) * 100)}%`);
    }
  }
  if (isSmoke) console.log("Each server answered and logged one request.");
  else printTable(["Hono", ...MEASURED.flatMap((runtime) => [`${runtime}: requests a second`, "share"])], rows);
}) satisfies Section;
