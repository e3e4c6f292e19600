import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { startCollector } from "../../test_support/collector.ts";
import { wide } from "../../test_support/command.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { anEvent, startServer } from "../../test_support/serving.ts";

const newFolder = temporaryFolders();
const [WIDE_TOKEN, WIDE_SEND_TOKEN] = ["the-token-that-reads", "the-token-that-sends"];
const READING = ["GET /api/status", "GET /api/stats", "GET /metrics", "GET /v1/tail", "POST /v1/ask", "POST /v1/latest"]
  .concat("POST /mcp");
const SENDING = ["POST /v1/events", "POST /v1/logs", "POST /v1/traces"];

async function statusOf({ url }, route, headers = {}) {
  const [method, path] = route.split(" ");
  const [response] = await once(get(url + path, { method, headers }), "response");
  response.destroy();
  return response.statusCode;
}

test("an address that other machines can reach needs a token, and a short token is refused", async () => {
  const folder = join(newFolder(), "store");
  for (const env of [{}, { WIDE_SEND_TOKEN }, { WIDE_TOKEN: "" }]) {
    const { status, stderr } = await wide(["serve", "--data", folder, "--host", "0.0.0.0"], { env });
    assert.match(stderr, /other machines can reach 0\.0\.0\.0, so the server needs a token in WIDE_TOKEN/);
    assert.equal(status, 2);
  }
  assert.match((await wide(["serve", "--data", folder], { env: { WIDE_TOKEN: "short" } })).stderr, /16 or more/);
  assert.ok(!existsSync(folder));
});

test("each token opens only its own routes, and the page's files and /health need none", async () => {
  await using server = await startServer(newFolder(), [], { env: { WIDE_TOKEN, WIDE_SEND_TOKEN } });
  for (const [routes, own, other] of [[READING, WIDE_TOKEN, WIDE_SEND_TOKEN], [SENDING, WIDE_SEND_TOKEN, WIDE_TOKEN]]) {
    for (const route of routes) {
      assert.equal(await statusOf(server, route), 401, route);
      assert.equal(await statusOf(server, route, { authorization: `Bearer ${other}` }), 401, route);
      // Behind a proxy it has another name.
      const status = await statusOf(server, route, { authorization: `Bearer ${own}`, host: "logs.example" });
      assert.ok([200, 400, 415].includes(status), `${route} ${status}`);
    }
  }
  for (const path of ["/", "/main.js", "/health"]) assert.equal(await statusOf(server, `GET ${path}`), 200);

  await server.post([anEvent()]);
  assert.equal((await server.ask("stats")).events, 1);
  assert.match((await wide(["stats", "--from", server.url])).stderr, /needs a token\. Set it in WIDE_TOKEN/);
  const wrong = await wide(["stats", "--from", server.url], { env: { WIDE_TOKEN: WIDE_SEND_TOKEN } });
  assert.match(wrong.stderr, /refused the token/);
});

test("the token is never sent to a server that is not wide's", async () => {
  using other = await startCollector(() => 404);
  await wide(["stats", "--from", other.url], { env: { WIDE_TOKEN } });
  assert.ok(other.requests.length >= 2);
  assert.doesNotMatch(JSON.stringify(other.requests.map(({ headers }) => headers)), new RegExp(WIDE_TOKEN));
});

test("with no token it listens on loopback, and neither another name nor another site gets in", async () => {
  await using server = await startServer(newFolder());
  assert.match(server.url, /^http:\/\/127\.0\.0\.1:/);
  for (const route of [...READING, ...SENDING]) {
    assert.equal(await statusOf(server, route, { host: "rebound.example" }), 403, route);
    assert.equal(await statusOf(server, route, { origin: "https://other.example" }), 403, route);
  }
  assert.equal(await statusOf(server, "GET /api/stats", { origin: server.url }), 200);
  for (const path of ["/", "/api/stats"]) {
    const { headers } = await fetch(server.url + path);
    assert.match(headers.get("content-security-policy"), /default-src 'none'.*frame-ancestors 'none'/);
    assert.equal(headers.get("access-control-allow-origin"), null);
  }
});

test("SQL reads the events, and no file, network or extension", async () => {
  const [folder, elsewhere] = [newFolder(), newFolder()], secret = join(elsewhere, "secret.csv");
  writeFileSync(secret, "word\nswordfish\n");
  using network = await startCollector();
  await using server = await startServer(folder);
  await server.post([anEvent({ user: { plan: "pro" } })]);
  assert.deepEqual(await server.ask("query", "SELECT user.plan FROM events"), [{ plan: "pro" }]);
  for (
    const sql of [
      `SELECT * FROM read_csv('${secret}')`,
      `SELECT * FROM read_text('${join(folder, "wide-store.json")}')`,
      `SELECT * FROM glob('${elsewhere}/*')`,
      `SELECT * FROM read_csv('${network.url}/a.csv')`,
      `COPY (SELECT 1) TO '${join(elsewhere, "written.csv")}'`,
      `ATTACH '${join(elsewhere, "written.db")}'`,
      "SET enable_external_access = true",
    ]
  ) {
    const { status, stdout, stderr } = await wide(["query", sql, "--from", server.url]);
    assert.deepEqual([status, stdout], [2, ""], sql);
    assert.match(stderr, /Permission|only one SELECT|extension/, sql);
  }
  assert.deepEqual(network.requests, []);
  assert.ok(!existsSync(join(elsewhere, "written.csv")) && !existsSync(join(elsewhere, "written.db")));
});

test("a question's parameters are checked, since some become SQL", async () => {
  await using server = await startServer(newFolder());
  for (
    const [body, reason] of [
      [{ question: "slow", given: { limit: "1; SELECT 2" } }, /limit must be a count/],
      [{ question: "slow", given: { speed: 1 } }, /slow takes no speed/],
      [{ question: "trace" }, /id must be a text/],
      [{ question: "stats", filters: { since: { kind: "time" } } }, /the filter since must be text/],
      [{ question: "constructor" }, /question must be one of errors/],
      [null, /question must be one of/],
    ]
  ) {
    const response = await fetch(`${server.url}/v1/ask`, { method: "POST", body: JSON.stringify(body) });
    assert.equal(response.status, 400);
    assert.match((await response.json()).error, reason);
  }
});
