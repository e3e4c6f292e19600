import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { succeed } from "../../scripts/suite.ts";
import { installNode } from "../../scripts/toolchains/node.ts";
import { interleave, printTable, Program, ratio, type Section, whole, withSpread } from "../section.ts";

const MODES = ["unwatched", "watched"] as const;

/** What each contender must have written of the first request: its queries, its fetch and the request itself. */
const CONTENDERS: Record<string, RegExp[]> = {
  unlogged: [/^$/],
  wide: [/"db":{"count":3,/, /"http":{"count":1,/, /"status":200/],
  OpenTelemetry: [/("name":"SELECT"[^]*){3}/, /"kind":2/, /"kind":1/],
};

async function queries(isSmoke: boolean): Promise<void> {
  const [count, rounds, many] = isSmoke ? [100, 1, 1000] : [100_000, 9, 1_000_000];
  const rows = [];
  for (const runtime of ["deno", "bun", "node"] as const) {
    const [unwatched, watched, heap] = [...MODES, "heap"].map((mode) => new Program(runtime, "calls/queries.ts", mode));
    const sample = (mode: (typeof MODES)[number]): Promise<number> => ({ unwatched, watched })[mode].answer(count);
    await interleave(MODES, 1, sample);
    const samples = await interleave(MODES, rounds, sample);
    const added = samples.watched.map((time, round) => time - samples.unwatched[round]);
    const kilobytes = await heap.answer<number>(many) / 1024;
    for (const program of [unwatched, watched, heap]) await program.stop();
    rows.push([runtime, ...[samples.unwatched, samples.watched, added].map(withSpread), whole(kilobytes)]);
  }
  printTable([
    "SQLite",
    "unwatched, ns",
    "watched, ns",
    "added, ns",
    `KiB held after ${whole(many)} calls in one event`,
  ], rows);
}

async function route(isSmoke: boolean): Promise<void> {
  const upstream = createServer((_, response) => response.end("paid")).listen(0, "127.0.0.1");
  await once(upstream, "listening");
  const names = Object.keys(CONTENDERS),
    servers = [],
    urls: Record<string, string> = {};
  for (const name of names) {
    const server = new Program(
      "node",
      "calls/server.ts",
      name,
      `http://127.0.0.1:${Object(upstream.address()).port}/charges`,
    );
    servers.push(server);
    urls[name] = `http://127.0.0.1:${await server.answer()}/checkout`;
    assert.deepEqual(await (await fetch(urls[name])).json(), { rows: 3, payment: "paid" });
    const hasRecorded = (): boolean => CONTENDERS[name].every((it) => it.test(readFileSync(server.output, "utf8")));
    for (let tries = 0; !hasRecorded(); tries++) {
      await sleep(tries < 100 ? 50 : assert.fail(`${name} left something out`));
    }
  }
  const sample = async (name: string): Promise<number> => {
    const report = await succeed(["wrk", "--threads=1", "--connections=20", "--duration=1", urls[name]]);
    assert.doesNotMatch(report, /Non-2xx|Socket errors/);
    return Number(/sec: +([\d.]+)/.exec(report)![1]);
  };
  // V8 is still compiling `fetch` after 20,000 requests.
  await interleave(names, isSmoke ? 0 : 12, sample);
  const samples = await interleave(names, isSmoke ? 0 : 15, sample);
  for (const server of servers) await server.stop();
  upstream.close();
  if (isSmoke) return console.log("Each server answered and recorded one request.");
  printTable(
    ["Hono on Node, three queries and a fetch", "requests a second", "share"],
    names.map((
      name,
    ) => [name, withSpread(samples[name]), `${Math.round(ratio(samples[name], samples.unlogged) * 100)}%`]),
  );
}

/** What watching costs a query, an event's memory, and a route. A smoke run makes one request, and needs no wrk. */
export default (async ({ isSmoke }) => {
  if (!isSmoke && spawnSync("wrk").error) {
    throw new Error("This benchmark needs wrk on the PATH: apt-get install wrk");
  }
  await installNode();
  await queries(isSmoke);
  await route(isSmoke);
}) satisfies Section;
