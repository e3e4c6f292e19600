import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { RUNTIMES } from "../../scripts/runtimes.ts";
import { parseLines } from "../../test_support/collector.ts";
import { startUi, startWide, WIDE, wide, wideJson } from "../../test_support/command.ts";
import { timeAt, writeIncidents } from "../../test_support/incidents.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { anEvent, eventually, startServer } from "../../test_support/serving.ts";

const newFolder = temporaryFolders();
const [file, folder, older] = [join(newFolder(), "shop.jsonl"), newFolder(), join(newFolder(), "older.jsonl")];
writeIncidents(file, {
  seed: 7,
  requests: 2500,
  kept: 0.5,
  deployedAt: 0.5,
  incidents: [
    { effect: "timeout", hits: ({ provider, at }) => provider === "adyen" && at > 0.7 },
    { effect: "queries", hits: ({ items }) => items > 20 },
  ],
});
const lines = readFileSync(file, "utf8").trimEnd().split("\n");
// Most of the events are in Parquet files, and the last are still in the journal.
writeFileSync(older, lines.slice(0, -700).join("\n"));
await wideJson(["import", older, "--data", folder]);
const server = await startServer(folder);
after(() => server.stop("SIGKILL"));
await server.post(lines.slice(-700).join("\n"));

const failed = JSON.parse(lines.findLast((line) => line.includes('"error"')));

for (
  const question of [
    ["errors"],
    ["errors", "--service", "payments", "--json"],
    ["slow", "--route", "/checkout", "--csv"],
    ["stats", "--since", timeAt(0.9), "--json"],
    ["stats", "--by", "user.plan,version"],
    ["trace", failed.request_id],
    ["why", "errors", "--since", timeAt(0.6), "--baseline", "2h", "--json"],
    ["why", "slow"],
    ["compare", `until=${timeAt(0.5)}`, `since=${timeAt(0.5)}`],
    ["fields", "--csv"],
    ["check", "--max-repeats", "15"],
    ["query", "SELECT service, sum(weight) AS n, max(cart.items) AS most FROM events GROUP BY 1 ORDER BY 1", "--json"],
    ["query", "SELECT count(*) FROM events", "--where", "nothing=here"],
    ["stats", "--where", "user.plna=pro"],
  ]
) {
  test(`wide ${question.join(" ")}: the server and its folder answer as the file does`, async () => {
    const [ofFile, ...others] = await Promise.all([[file], [folder], ["--from", server.url]].map(async (source) => {
      const { stdout, stderr, status } = await wide([...question, ...source]);
      return { stdout, stderr, status };
    }));
    assert.ok(ofFile.stdout || ofFile.stderr.includes("Did you mean"), ofFile.stderr);
    assert.deepEqual(others, [ofFile, ofFile]);
  });
}

test("the page gets the same answers from the server, and from the folder, as from the file", async (t) => {
  const pages = await Promise.all([startUi([file]), startUi([folder])]);
  t.after(() => pages.forEach(({ program }) => program.child.kill()));
  for (
    const question of ["errors", "stats?where=user.plan%3Dpro", `trace?id=${failed.trace_id ?? failed.request_id}`]
  ) {
    const ofFile = await pages[0].ask(question);
    assert.equal(ofFile.error, undefined);
    assert.deepEqual(await pages[1].ask(question), ofFile);
    assert.deepEqual(await (await fetch(`${server.url}/api/${question}`)).json(), ofFile);
  }
  assert.equal((await fetch(`${server.url}/api/nothing`)).status, 404);
  assert.equal((await wide(["ui", "--from", server.url, "--level", "warn"])).stdout, `${server.url}/?level=warn\n`);
});

test("MCP answers the same over HTTP, through the server, from the folder and from the file", async (t) => {
  const local = (...args) =>
    new StdioClientTransport({ command: "node", args: [WIDE, "mcp", ...args], stderr: "ignore" });
  const overHttp = new StreamableHTTPClientTransport(new URL(`${server.url}/mcp`));
  const answers = [];
  for (const transport of [local(file), local(folder), local("--from", server.url), overHttp]) {
    const client = new Client({ name: "test", version: "1" });
    t.after(() => client.close());
    await client.connect(transport);
    answers.push([
      (await client.listTools()).tools,
      await client.callTool({ name: "errors", arguments: { where: "status>=500", limit: 2 } }),
      await client.callTool({ name: "query", arguments: { sql: "SELECT count(*) AS n FROM events" } }),
      await client.callTool({ name: "trace", arguments: { id: "no-such-id" } }),
    ]);
  }
  assert.deepEqual(JSON.parse(answers[0][2].content[0].text).rows, [[lines.length]]);
  for (const other of answers.slice(1)) assert.deepEqual(other, answers[0]);
});

test("tail shows the latest events that pass, and then each new one once, whatever its time", async (t) => {
  const own = newFolder();
  // So small a cap makes it archive after every few batches.
  await using live = await startServer(own, ["--max-size", "400kB"]);
  const dated = (n, fields) => anEvent({ n, timestamp: new Date(Date.UTC(2026, 2, 3) + n).toISOString(), ...fields });
  await live.post([dated(1), dated(3), dated(2), dated(4, { service: "other" })]);
  const tails = [[own], ["--from", live.url]].map((source) =>
    startWide(["tail", ...source, "--json", "-n", "2", "--service", "shop"])
  );
  t.after(() => tails.forEach(({ child }) => child.kill("SIGKILL")));
  const expect = (numbers) =>
    eventually(() => tails.forEach(({ stdout }) => assert.deepEqual(parseLines(stdout).map(({ n }) => n), numbers)));
  await expect([2, 3]);
  const shown = [2, 3];
  for (const n of [9, 0, 8, 7, 6]) {
    await live.post([dated(n, { text: "x".repeat(60_000) }), dated(5, { service: "other" })]);
    await expect(shown.push(n) && shown);
  }
  tails[0].child.kill("SIGINT");
  assert.equal(await tails[0].ended, 0);
  await live.stop();
  assert.equal(await tails[1].ended, 2);
  assert.match(tails[1].stderr, /the connection to .* has ended/);
});

test("an event can be asked about as soon as it is acknowledged", async () => {
  await using live = await startServer(newFolder());
  const statusNow = async () => (await fetch(`${live.url}/api/status`)).json();
  for (let count = 1; count <= 5; count++) {
    const { version } = await statusNow();
    await live.post([anEvent()]);
    assert.notEqual((await statusNow()).version, version);
    assert.equal((await (await fetch(`${live.url}/api/stats`)).json()).events, count);
  }
});

test("a heavy query stops neither the intake nor the quick questions, and is itself stopped", async () => {
  await using live = await startServer(newFolder(), ["--timeout", "12s"]);
  await live.post([anEvent()]);
  const endless = "SELECT count(*) FROM range(1000000000000) WHERE hash(range) = 1";
  let isOver = false;
  const heavy = fetch(`${live.url}/api/query?${new URLSearchParams({ sql: endless })}`).finally(() => isOver = true);
  for (let count = 2; count <= 4; count++) {
    assert.equal((await live.post([anEvent()])).status, 200);
    assert.equal((await (await fetch(`${live.url}/api/stats`)).json()).events, count);
  }
  assert.ok(!isOver);
  assert.match((await (await heavy).json()).error, /the question was stopped after 12(\.0+)? s/);

  // One that its asker has given up on makes way for the next.
  await fetch(`${live.url}/api/query?${new URLSearchParams({ sql: endless })}`, { signal: AbortSignal.timeout(1000) })
    .then(assert.fail, () => {});
  assert.deepEqual(await live.ask("query", "SELECT count(*) AS n FROM events"), [{ n: 4 }]);
});

for (const runtime of ["deno", "bun"]) {
  test(`the server runs on ${runtime}`, async () => {
    const own = newFolder();
    await using live = await startServer(own, [], { runtime: RUNTIMES[runtime] });
    assert.equal((await live.post([anEvent({ level: "error", message: "Boom" })])).status, 200);
    assert.equal((await live.ask("errors")).groups[0].message, "Boom");
    assert.equal(await live.stop(), 0);
    assert.equal((await wideJson(["stats", own])).events, 1);
  });
}
