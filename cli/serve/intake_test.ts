import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { request } from "node:http";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { httpDrain } from "../../core/drains/http.ts";
import { otlpDrain } from "../../core/drains/otlp.ts";
import { createError, createWide } from "../../core/mod.ts";
import { wide } from "../../test_support/command.ts";
import { temporaryFolders, temporaryProjects } from "../../test_support/programs.ts";
import { anEvent, eventually, ndjsonOf, startServer } from "../../test_support/serving.ts";

const [newFolder, project] = [temporaryFolders(), temporaryProjects()];
const server = await startServer(newFolder(), ["--max-body", "10MB"]);
after(() => server.stop("SIGKILL"));

const eventsOf = async (service) => (await server.events()).filter((event) => event.service === service);

/** Has the library send one failed request through a drain, and gives the event as the library wrote it. */
async function sendThrough(drain, service) {
  let written;
  const own = { name: "own", open: ({ counts }) => ({ write: (event) => (written = event, counts.delivered++) }) };
  const instance = createWide({ service, version: "1.2", trace: true, exitHooks: false, drains: [drain, own] });
  const log = instance.createLogger();
  log.set({ user: { id: "u_1", tags: ["a", "b"], ratio: 0.5, isNew: false }, cart: { items: 0 } });
  log.set({ http: { method: "POST", path: "/orders/7", route: "/orders/:id", status: 502 } });
  log.error(createError({ message: "Payment failed", status: 502, why: "The bank is down", fix: "Try later" }));
  log.emit();
  assert.ok(await instance.flush());
  assert.equal(instance.stats().dropped, 0);
  return written;
}

for (const gzip of [false, true]) {
  test(`httpDrain's events are stored as they were written (gzip: ${gzip})`, async () => {
    const written = await sendThrough(httpDrain({ url: `${server.url}/v1/events`, gzip }), `http-${gzip}`);
    assert.deepEqual(await eventsOf(`http-${gzip}`), [JSON.parse(JSON.stringify(written))]);
  });

  for (const protocol of ["http/protobuf", "http/json"]) {
    for (const signal of ["logs", "traces"]) {
      test(`otlpDrain's ${signal} in ${protocol} become the events that they were (gzip: ${gzip})`, async () => {
        const service = `${signal}-${protocol}-${gzip}`;
        const written = await sendThrough(otlpDrain({ endpoint: server.url, protocol, signal, gzip }), service);
        const [stored, ...more] = await eventsOf(service);
        assert.deepEqual(more, []);
        for (const name of "timestamp level request_id trace_id span_id version outcome user cart http".split(" ")) {
          assert.deepEqual(stored[name], written[name], name);
        }
        assert.ok(Math.abs(stored.duration_ms - written.duration_ms) < 0.01);
        for (const name of ["name", "message", "why", "fix", "stack"]) {
          assert.equal(stored.error[name], written.error[name], name);
        }
      });
    }
  }
}

test("a bad line is counted and named, and the rest is kept", async () => {
  const [first, second, third] = [1, 2, 3].map((n) => JSON.stringify(anEvent({ service: "mixed", n })));
  const tooLong = JSON.stringify(anEvent({ service: "mixed", text: "x".repeat(9_000_000) }));
  const before = await server.metric('wide_serve_events_total{outcome="skipped"}');
  const response = await server.post([first, '{"wide":1,"torn', "", second, "[1,2]", "{", third, tooLong].join("\r\n"));
  const { stored, skipped, problems } = await response.json();
  assert.deepEqual([response.status, stored, skipped], [200, 3, 4]);
  assert.deepEqual(problems.map(({ line }) => line), [2, 5, 6, 8]);
  assert.match(problems[3].why, /longer than 8 MiB/);
  assert.deepEqual((await eventsOf("mixed")).map(({ n }) => n).sort(), [1, 2, 3]);
  assert.equal(await server.metric('wide_serve_events_total{outcome="skipped"}'), before + 4);
  assert.match(server.program.stderr, /lines that are no event: 4, of which line 2 /);
});

test("a body with no event at all, or in a form that is not taken, is refused with the reason", async () => {
  const otlp = (body, type) =>
    fetch(`${server.url}/v1/logs`, { method: "POST", body, headers: { "content-type": type } });
  for (
    const [send, status, reason] of [
      [() => server.post("what is this"), 400, /no line is an event: line 1/],
      [() => server.post("plain", { "content-encoding": "gzip" }), 400, /not valid gzip/],
      [() => server.post(gzipSync(ndjsonOf([anEvent()])).subarray(0, 30), { "content-encoding": "gzip" }), 400, /gzip/],
      [() => server.post("{}\n".repeat(100_001)), 413, /more than 100,000 records/],
      [() => server.post("what\n".repeat(100_001)), 413, /more than 100,000 records/],
      [() => server.post("{}", { "content-encoding": "br" }), 415, /must be gzip/],
      [() => otlp(ndjsonOf([anEvent()]), "application/json"), 400, /Send NDJSON to \/v1\/events/],
      [() => otlp("{", "application/json"), 400, /not OTLP in JSON/],
      [() => otlp(Buffer.of(10, 200, 1), "application/x-protobuf"), 400, /not OTLP in protobuf/],
      [() => otlp("{}", "text/plain"), 415, /application\/x-protobuf/],
      [() => fetch(`${server.url}/v1/events`), 405, /Use POST/],
      [() => fetch(`${server.url}/v1/metrics`, { method: "POST" }), 404, /\/v1\/events/],
    ]
  ) {
    const response = await send();
    assert.equal(response.status, status, `${send}`);
    assert.match(await response.text(), reason);
  }
  assert.equal((await server.post("")).status, 200);
});

/** Begins a request, and sends only so much of its body. */
function begin(url, headers, start) {
  const sending = request(`${url}/v1/events`, { method: "POST", headers }).on("error", () => {});
  sending.write(start);
  return sending;
}

test("a body past the limit gets 413 before it has all been sent, also if it only inflates past it", async () => {
  const inflating = gzipSync(Buffer.alloc(200_000_000, "\n"));
  for (
    const [headers, start] of [
      [{ "content-length": 10_000_001 }, "{"],
      [{}, Buffer.alloc(10_000_001, "\n")],
      [{ "content-encoding": "gzip" }, inflating.subarray(0, inflating.length / 4)],
    ]
  ) {
    const sending = begin(server.url, headers, start), [response] = await once(sending, "response");
    assert.equal(response.statusCode, 413);
    assert.match((await response.toArray()).join(""), /more than 10000000 bytes/);
    sending.destroy();
  }
});

test("while too much is on its way in, a request gets 429 with Retry-After, and later it is taken", async () => {
  const held = Array.from({ length: 5 }, () => begin(server.url, {}, Buffer.alloc(9_900_000, "\n")));
  const body = ndjsonOf([anEvent({ service: "patient" })]) + "\n".repeat(2_000_000);
  await Promise.all(held.map((sending) => once(sending, "drain")));
  await eventually(async () => {
    const response = await server.post("\n".repeat(2_000_000));
    assert.deepEqual([response.status, response.headers.get("retry-after")], [429, "1"]);
  });
  for (const sending of held) sending.destroy();
  await eventually(async () => assert.equal((await server.post(body)).status, 200));
  assert.equal((await eventsOf("patient")).length, 1);
});

test("when the disk takes no more, a batch gets 507 and leaves no trace, and one that fits is still stored", async () => {
  const folder = newFolder();
  await using limited = await startServer(folder, [], { runtime: ["prlimit", "--fsize=200000", "node"] });
  assert.equal((await limited.post([anEvent({ n: 1 })])).status, 200);
  const refused = await limited.post(Array.from({ length: 3000 }, () => anEvent({ n: 0 })));
  assert.equal(refused.status, 507);
  assert.ok(refused.headers.has("retry-after"));
  assert.equal((await fetch(`${limited.url}/health`)).status, 503);
  assert.equal((await limited.post([anEvent({ n: 2 })])).status, 200);
  assert.equal((await fetch(`${limited.url}/health`)).status, 200);
  await limited.stop("SIGKILL");
  await using again = await startServer(folder);
  assert.deepEqual((await again.events()).map(({ n }) => n), [1, 2]);
  assert.doesNotMatch(again.program.stderr, /damaged/);
});

test("other loggers' records are redacted on arrival, and wide's own stay as their writer masked them", async () => {
  const lines = [
    '{"level":50,"time":1772532000000,"msg":"no luck for ann@example.com","password":"hunter2","pin":"1234","code":"AB-77"}',
    "2026-03-03 10:00:01 ERROR cannot reach postgres://app:hunter2@db/shop",
    '{"msg":"with no time"}',
    JSON.stringify(anEvent({ allowed: "bob@example.com" })),
  ];
  const cwd = project({ "wide.jsonc": '{ "serve": { "redact": { "keys": ["pin"], "patterns": ["AB-\\\\d+"] } } }' });
  await using own = await startServer("store", [], { cwd });
  const start = new Date().toISOString();
  await fetch(`${own.url}/v1/events?service=billing`, { method: "POST", body: lines.join("\n") });
  const events = await own.events();
  assert.doesNotMatch(JSON.stringify(events), /hunter2|ann@example|1234|AB-77/);
  assert.deepEqual(events.map(({ service, level }) => `${service} ${level}`), [
    ...["billing error", "billing error", "shop info", "billing info"],
  ]);
  assert.equal(events[2].allowed, "bob@example.com");
  assert.ok(events[3].timestamp >= start);
});

test("a batch that is sent twice is stored once, unless nothing shows it to be the same", async () => {
  const batch = [anEvent({ service: "twice" }), anEvent({ service: "twice" })];
  const receipts = await Promise.all([1, 2, 3].map(async () => (await server.post(batch)).json()));
  assert.deepEqual(receipts.map(({ stored, repeated }) => [stored, repeated]).sort(), [[0, 2], [0, 2], [2, 0]]);
  assert.equal((await eventsOf("twice")).length, 2);

  const bare = '{"service":"bare","msg":"tick"}';
  for (const key of [undefined, undefined, "a", "a", "b"]) await server.post(bare, key && { "idempotency-key": key });
  assert.equal((await eventsOf("bare")).length, 4);
});

test("a wrong setting stops the start with its name", async () => {
  for (
    const [serve, args, reason] of [
      [{ drains: [{ type: "splunk" }] }, [], /serve\.drains\[0]\.type must be/],
      [{ drains: [{ type: "http" }] }, [], /the drain http of wide\.jsonc: .*url is missing/],
      [{ drains: [{ type: "file" }, { type: "file" }] }, [], /two drains of wide\.jsonc are called file/],
      [{ redact: { keys: "pin" } }, [], /serve\.redact\.keys must be/],
      [{ alerts: { format: "slack" } }, [], /WIDE_WEBHOOK_URL/],
      [{}, ["--keep", "14"], /must be a duration/],
      [{}, ["--max-size", "lots"], /must be a size/],
      [{}, ["--store", "clickhouse"], /--store must be a URL/],
      [{}, ["--data", "."], /holds wide\.jsonc and is no store/],
      [{}, ["--port", new URL(server.url).port], /port \d+ cannot be used/],
    ]
  ) {
    const cwd = project({ "wide.jsonc": JSON.stringify({ serve }) });
    const { status, stderr } = await wide(["serve", "--port", "0", ...args], { cwd });
    assert.match(stderr, reason);
    assert.equal(status, 2);
  }
});
