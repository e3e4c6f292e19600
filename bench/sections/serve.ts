import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { wideCommand } from "../../scripts/cli.ts";
import { succeed } from "../../scripts/suite.ts";
import { type Serving, startServer } from "../../test_support/serving.ts";
import { type LargeStore, largeStore } from "../logs/large_store.ts";
import { interleave, printTable, Program, ratio, type Section, whole, withSpread } from "../section.ts";

const HOUR_MS = 3_600_000;
const STORED = 'wide_serve_events_total{outcome="stored"}';

const bytesIn = (folder: string): number =>
  readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + statSync(join(folder, `${name}`)).size, 0);

/** What a process and its children hold now, with the pages that they share counted once. */
function megabytesOf(pid: number): number {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    const own = Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))![1]) / 1000;
    return children.reduce((sum, child) => sum + megabytesOf(Number(child)), own);
  } catch {
    // It has just ended.
    return 0;
  }
}

/** Gives what some work gives, and the most that the server held meanwhile. */
async function withPeak<Result>({ program }: Serving, work: () => Promise<Result>): Promise<[Result, mb: string]> {
  let peak = 0;
  const timer = setInterval(() => peak = Math.max(peak, megabytesOf(program.child.pid!)), 200);
  return [await work().finally(() => clearInterval(timer)), whole(peak)];
}

const secondsUsedBy = (pid: number): number =>
  readFileSync(`/proc/${pid}/stat`, "utf8").split(" ").slice(13, 15).reduce((sum, ticks) => sum + +ticks / 100, 0);

const pin = (pid: number, core: number): Promise<string> => succeed(["taskset", "-acp", `${core}`, `${pid}`]);

/** Each question from start to answer: of the file, of the store's folder, and of the server. */
async function askAll(store: LargeStore, server: Serving, rounds: number): Promise<string[][]> {
  const lastHour = ["stats", "--since", new Date(store.lastMs - HOUR_MS).toISOString()];
  const questions = {
    stats: ["stats"],
    errors: ["errors"],
    trace: ["trace", store.id],
    "the last hour's stats": lastHour,
  };
  const sources = { file: [store.file], folder: [store.folder], server: ["--from", server.url] };
  const rows = [];
  for (const [name, question] of Object.entries(questions)) {
    const answers = new Set<string>();
    const samples = await interleave(["file", "folder", "server"] as const, rounds, async (source) => {
      const start = performance.now();
      answers.add(await succeed(["node", wideCommand(), ...question, ...sources[source], "--json"]));
      return performance.now() - start;
    });
    assert.equal(answers.size, 1, `the answers to ${name} differ`);
    const { file, folder, server } = samples;
    const beside = (times: number[]): string[] => [withSpread(times), ratio(file, times).toFixed(1)];
    rows.push([name, withSpread(file), ...beside(folder), ...beside(server)]);
  }
  return rows;
}

/** A Hono service on Bun and its load on one core, and the server on the other. */
async function takeFullLoad(server: Serving, seconds: number): Promise<string[]> {
  const service = new Program("bun", "http/server.ts", "wide", `${server.url}/v1/events`);
  const url = `http://127.0.0.1:${await service.answer()}/json`, { pid } = server.program.child;
  await Promise.all([pin(service.pid, 0), pin(pid!, 1)]);
  const [usedBefore, start] = [secondsUsedBy(pid!), performance.now()];
  const report = await succeed(["taskset", "-c", "0", "wrk", "-t1", "-c50", `-d${seconds}`, url]);
  const requests = Number(/(\d+) requests in/.exec(report)![1]);
  const busy = (secondsUsedBy(pid!) - usedBefore) / (performance.now() - start) * 1000;
  const [stored, waiting] = [await server.metric(STORED), await server.metric("wide_serve_journal_bytes")];
  // The drain has so long to send what it still holds.
  await setTimeout(5000);
  const lost = Math.max(requests - await server.metric(STORED), 0);
  await service.stop();
  const behindMs = Math.max(requests - stored, 0) / requests * seconds * 1000;
  const refused = await server.metric('wide_serve_requests_total{kind="send",status="429"}') || 0;
  return [requests / seconds, behindMs, lost, waiting / 1e6, refused, busy * 100].map(whole);
}

/** `wide serve` at two sizes. A smoke run only asks the questions, and needs no wrk. */
export default (async ({ isSmoke }) => {
  const [questions, servers]: string[][][] = [[], []];
  for (const count of isSmoke ? [2000] : [1_000_000, 10_000_000]) {
    const store = await largeStore(count), copy = `${store.folder}_served`;
    cpSync(store.folder, copy, { recursive: true });
    await using server = await startServer(copy, ["--timeout", "10m"]);
    const [rows, whileAsked] = await withPeak(server, () => askAll(store, server, isSmoke ? 1 : 3));
    questions.push(...rows.map((row) => [whole(count), ...row]));
    if (isSmoke) return console.log("The file, the folder and the server gave the same answers.");
    const share = `1/${(statSync(store.file).size / bytesIn(store.folder)).toFixed(1)}`;
    const start = performance.now(), [, duringWhy] = await withPeak(server, () => server.ask("why"));
    questions.push([whole(count), "why, once", "", "", "", whole(performance.now() - start), ""]);
    const [load, underLoad] = await withPeak(server, () => takeFullLoad(server, 20));
    servers.push([whole(count), share, ...load, whileAsked, duringWhy, underLoad]);
    await server.stop();
    rmSync(copy, { recursive: true });
  }
  printTable(["Events", "Question", "NDJSON, ms", "folder, ms", "× as fast", "server, ms", "× as fast"], questions);
  printTable([
    ...[
      "Events",
      "Store ÷ NDJSON",
      "Hono's requests a second",
      "ms behind at the end",
      "events lost",
      "MB in the journal",
      "429s",
    ],
    ...["% of its core", "peak MB: questions", "`why`", "load"],
  ], servers);
}) satisfies Section;
