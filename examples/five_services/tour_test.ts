import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { schemaProblems } from "../../conformance/runner/schema.ts";
import { wideCommand } from "../../scripts/cli.ts";
import { RUNTIMES } from "../../scripts/runtimes.ts";
import { succeed } from "../../scripts/suite.ts";
import { parseLines } from "../../test_support/collector.ts";
import { wide } from "../../test_support/command.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { startServer } from "../../test_support/serving.ts";

const SERVICES = ["billing", "catalog", "gateway", "shipping", "stock"];

wideCommand();
const collector = await startServer(temporaryFolders()());
const output = await succeed([...RUNTIMES.node, "examples/five_services/tour.ts"], {
  env: { WIDE_OTLP_URL: collector.url },
}).catch((error) => collector.stop().then(() => Promise.reject(error)));
const sentAsOtlp = await collector.events().finally(collector.stop);
const [folder, store] = [/, (\S+) holds:/, /wide ui (\S+)/].map((pattern) => pattern.exec(output)![1]);
after(() => [folder, store].forEach((path) => rmSync(path, { recursive: true })));

const events = SERVICES.flatMap((service) =>
  readFileSync(join(folder, `${service}.ndjson`), "utf8").trim().split("\n").map((line) => JSON.parse(line))
);
const requests = [...new Set(events.map((event) => event.request_id))]
  .map((id) => events.filter((event) => event.request_id === id));
const healthy = requests.filter((request) => request.every(({ outcome }) => outcome === "ok"));
const printedFor = (question: string) => output.split("\n$ wide ").find((part) => part.startsWith(question))!;

/** Each event of a waterfall: its service, and how far its request is indented beyond the first. */
function rowsOf(id: string) {
  const rows = [...printedFor(`trace ${id} `).matchAll(/^ *\+[\d.]+ m?s +(?!http )(\w+) +(?=GET|POST)/gm)];
  return rows.map(([start, service]) => `${service} ${start.length - rows[0][0].length}`);
}

test("every event fits the schema, and has no card number", () => {
  assert.deepEqual(events.flatMap((event) => schemaProblems("event", event)), []);
  assert.deepEqual([...new Set(events.map((event) => event.charge?.card))].sort(), ["[REDACTED]", undefined]);
});

const inOrder = (some) => some.toSorted((a, b) => (a.service + a.span_id).localeCompare(b.service + b.span_id));

test("wide serve has each event that any of the five wrote, once and as it was", async () => {
  const { stdout } = await wide(["tail", store, "--no-follow", "--json", "-n", "1000"]);
  assert.deepEqual(inOrder(parseLines(stdout)), inOrder(events));
});

test("Go's and .NET's OTLP gives wide serve the same events", () => {
  const gist = ({ service, timestamp, level, request_id, trace_id, span_id, http, calls, sample_weight, error }) => (
    { service, timestamp, level, request_id, trace_id, span_id, http, calls, sample_weight, fix: error?.fix }
  );
  const written = events.filter(({ service }) => service === "stock" || service === "shipping");
  assert.deepEqual(inOrder(sentAsOtlp).map(gist), inOrder(written).map(gist));
});

test("each healthy request is kept by all five services or by none, at about a tenth", () => {
  // Of 200 random ids, a count outside this range comes less than once in a million runs.
  assert.ok(healthy.length >= 2 && healthy.length <= 46, `${healthy.length} were kept`);
  for (const request of healthy) {
    assert.deepEqual(
      request.map(({ service, sample_weight }) => [service, sample_weight]),
      SERVICES.map((s) => [s, 10]),
    );
  }
});

test("one request id and one trace run through all five", () => {
  for (const request of healthy) {
    const gateway = request.find(({ service }) => service === "gateway");
    assert.match(gateway.request_id, /^[\da-f-]{36}$/);
    assert.match(gateway.trace_id, /^[\da-f]{32}$/);
    const called = request.filter((event) => event !== gateway);
    assert.deepEqual(
      called.map((event) => [event.trace_id, event.parent_span_id]),
      Array(4).fill([gateway.trace_id, gateway.span_id]),
    );
  }
});

test("one trace holds the database calls of all four languages, and wide trace shows them", () => {
  const statements = {
    billing: "insert into charges (total) values (?)",
    catalog: "SELECT price FROM prices WHERE item = ?",
    shipping: "SELECT grams FROM weights WHERE item = ?",
    stock: "SELECT EXISTS (SELECT FROM sold_out WHERE item = ?)",
  };
  const { trace_id, calls } = events.find(({ request_id, service }) => request_id === "req-1" && service === "gateway");
  const queries = events.filter((event) => event.trace_id === trace_id).flatMap(({ service, calls }) =>
    calls.steps.filter(({ kind }: { kind: string }) => kind === "db")
      .map(({ name, count }: { name: string; count: number }) => [service, name, count])
  );
  assert.deepEqual(queries, Object.entries(statements).map((each) => [...each, 1]));
  assert.equal(calls.http.count, 4);
  for (const statement of Object.values(statements)) {
    assert.ok(printedFor("trace req-1 ").includes(statement), statement);
  }
});

test("wide trace draws the four calls of a failed order under the gateway, side by side", () => {
  const rows = rowsOf("req-1");
  assert.deepEqual([rows[0], ...rows.slice(1, 4).sort(), ...rows.slice(4)], [
    "gateway 0",
    "catalog 2",
    "shipping 2",
    "stock 2",
    "billing 2",
  ]);
  assert.match(printedFor("trace req-1 "), /billing.* 402 /);
});

test("a failure that the rate would drop is kept by the services that saw it", () => {
  assert.deepEqual(rowsOf("abc"), ["gateway 0", "billing 2"]);
});

test("wide errors shows why and fix for a failure in each downstream service, and the client is told too", () => {
  const groups = printedFor("errors").split("\n\n");
  const failures = [
    ["billing", "Payment failed", "The issuer declined the card", "Try another card"],
    ["catalog", "No such item", "The catalog does not list it", "Order tea or cups"],
    ["stock", "Sold out", "The warehouse has none left", "Order again next week"],
    ["shipping", "Cannot be shipped", "The parcel weighs more than 30 kg", "Collect it from the warehouse"],
  ];
  for (const parts of failures) {
    assert.ok(
      groups.some((group) => group.includes(`[${parts[0]}]`) && parts.every((part) => group.includes(part))),
      parts[0],
    );
    assert.ok(output.includes(`"why":"${parts[2]}","fix":"${parts[3]}"`), parts[0]);
  }
});
