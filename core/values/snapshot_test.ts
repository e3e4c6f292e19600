import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { recording } from "../../test_support/events.ts";

function logged(value, options = {}) {
  const wide = recording({ stacks: false, ...options });
  wide.log.info({ value });
  return wide.events[0].value;
}

function recorded(error) {
  const wide = recording({ stacks: false });
  wide.withLogger("job", (log) => log.error(error));
  return wide.events[0].error;
}

const fail = () => {
  throw new Error("no");
};

test("values that only JavaScript has", () => {
  class Point {
    x = 1;
    get y() {
      return 2;
    }
  }
  assert.deepEqual(logged([2n ** 64n, 5n, Symbol("s"), /a+/g, new Date(NaN), new URL("https://example.com/a")]), [
    "18446744073709551616",
    5,
    "Symbol(s)",
    "/a+/g",
    "Invalid Date",
    "https://example.com/a",
  ]);
  assert.deepEqual(logged([Object("s"), new ArrayBuffer(3), new Float64Array(2), Buffer.from("abcd"), Array(1)]), [
    "s",
    "[3 bytes]",
    "[16 bytes]",
    "[4 bytes]",
    [null],
  ]);
  assert.deepEqual(logged(new Point()), { x: 1 });
  assert.deepEqual(logged(Object.assign(Object.create({ inherited: 1 }), { own: 2 })), { own: 2 });
  assert.deepEqual(logged(Object.assign(Object.create(null), { a: 1, [Symbol()]: 2 })), { a: 1 });
  assert.deepEqual(logged(new Headers({ accept: "*/*", cookie: "a=b" })), { accept: "*/*", cookie: "[REDACTED]" });
  assert.deepEqual(logged(new URLSearchParams("q=tea")), { q: "tea" });
});

test("what throws when read is unreadable, and its siblings are not", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const getter = Object.defineProperty({ fine: 1 }, "broken", { get: fail, enumerable: true });
  const items = Object.defineProperty([1, 2], 0, { get: fail });
  assert.deepEqual(logged({ getter, items, proxy, json: { toJSON: fail }, last: true }), {
    getter: { fine: 1, broken: "[Unreadable]" },
    items: ["[Unreadable]", 2],
    proxy: "[Unreadable]",
    json: "[Unreadable]",
    last: true,
  });
});

test("a toJSON that gives itself, or never ends, does no harm", () => {
  const endless = () => ({ toJSON: endless });
  assert.equal(logged(endless()), "[Unreadable]");
  assert.deepEqual(
    logged({
      a: 1,
      toJSON() {
        return this;
      },
    }),
    { a: 1 },
  );
});

test("a getter may log", () => {
  const wide = recording();
  wide.log.info({
    get outer() {
      wide.log.info({ inner: { a: 1 } });
      return { b: 2 };
    },
  });
  assert.deepEqual(wide.events.map(({ inner, outer }) => inner ?? outer), [{ a: 1 }, { b: 2 }]);
});

test("__proto__ is data, by every way of writing", () => {
  const wide = recording();
  wide.withLogger("job", (log) => {
    log.set(JSON.parse('{"__proto__":{"admin":true}}'));
    log.set("__proto__.role", "x");
    log.append("constructor.prototype.list", 1);
    log.increment("a.__proto__.count");
    log.time("__proto__", () => {});
  });
  assert.match(wide.lines[0], /"__proto__":\{"admin":true,"role":"x"\},"constructor":\{"prototype":\{"list":\[1\]/);
  assert.match(wide.lines[0], /"a":\{"__proto__":\{"count":1\}\},"timings":\{"__proto__":/);
  assert.deepEqual(Object.keys(Object.prototype), []);
});

test("errors: own properties, groups, other realms and look-alikes", () => {
  class NotFound extends Error {}
  assert.deepEqual(recorded(Object.assign(new NotFound("gone"), { errno: -2, code: 404, status: "bad" })), {
    name: "NotFound",
    message: "gone",
    code: "404",
    internal: { status: "bad", errno: -2 },
  });
  assert.deepEqual(recorded(new AggregateError([new TypeError("a"), "b"], "both")), {
    name: "AggregateError",
    message: "both",
    errors: [{ name: "TypeError", message: "a" }, { name: "Error", message: "b" }],
  });
  assert.deepEqual(logged(runInNewContext("new RangeError('far')")), { name: "RangeError", message: "far" });
  assert.deepEqual(recorded({ message: "like one", hint: 1 }), {
    name: "Error",
    message: "like one",
    internal: { hint: 1 },
  });
  assert.deepEqual(recorded(new DOMException("stop", "AbortError")), {
    name: "AbortError",
    message: "stop",
    code: "20",
  });
  assert.deepEqual(recorded(new Proxy({}, { get: fail, ownKeys: fail })), { name: "Error", message: "[Unreadable]" });
});

test("an HTTP client's error does not leak its request's credentials", () => {
  const error = Object.assign(new Error("401"), {
    config: { headers: { Authorization: "Token abc" }, data: '{"user":"a","password":"hunter2"}' },
    request: { _header: "GET / HTTP/1.1\r\nCookie: sid=abc\r\nAccept: */*\r\n" },
    response: { rawHeaders: ["Set-Cookie", "sid=abc"] },
    toJSON: fail,
  });
  assert.deepEqual(recorded(error).internal, {
    config: { headers: { Authorization: "[REDACTED]" }, data: '{"user":"a","password":"[REDACTED]"}' },
    request: { _header: "GET / HTTP/1.1\r\nCookie: [REDACTED]\r\nAccept: */*\r\n" },
    response: { rawHeaders: "[REDACTED]" },
  });
});

test("a value that doubles at every level ends, and spares its siblings", () => {
  let bomb: unknown = "leaf";
  for (let level = 0; level < 14; level++) bomb = Array(1000).fill(bomb);
  const wide = recording();
  wide.log.info({ bomb, user: { id: "u_1" } });
  assert.deepEqual(wide.events[0].user, { id: "u_1" });
  assert.ok(wide.events[0].truncated.length > 0 && wide.lines[0].length <= 250_000);
});

test("an open event stays bounded however much it is given", () => {
  const wide = recording();
  const log = wide.createLogger();
  let largest = 0;
  for (let index = 0; index < 3000; index++) {
    log.set(`part${index % 900}.text${index}`, "x".repeat(30_000));
    if (index % 100 === 0) largest = Math.max(largest, JSON.stringify(log["subject"].draft.event).length);
  }
  log.emit();
  assert.ok(largest < 6_000_000, `${largest} characters were held`);
  assert.ok(wide.events[0].truncated.length > 0);
});

test("a long job that keeps setting one field loses nothing", () => {
  const seen = [];
  const wide = recording({ enrich: (event) => void seen.push(event.email) });
  const log = wide.createLogger({ email: "a@example.com" });
  for (let index = 0; index <= 200_000; index++) log.set({ progress: index });
  log.emit();
  assert.deepEqual([wide.events[0].progress, wide.events[0].truncated, seen], [200_000, undefined, ["a@example.com"]]);
});

test("a graph with back references costs work by the event's limits, and keeps its nearest levels and its siblings", () => {
  let reads = 0;
  const users = Array.from({ length: 10 }, (_, id) => ({
    id,
    get friends() {
      reads++;
      return users.filter((other) => other !== this);
    },
  }));
  const wide = recording();
  wide.log.info({ before: 1, user: users[0], after: 2 });
  const [{ before, user, after, truncated }] = wide.events;
  assert.ok(reads < 10_000, `${reads} reads`);
  assert.deepEqual([before, after, user.friends.map(({ id }) => id)], [1, 2, [1, 2, 3, 4, 5, 6, 7, 8, 9]]);
  assert.deepEqual([user.friends[8].friends[0], user.friends[8].friends[8].id], ["[Circular]", 8]);
  assert.ok(truncated.length);
});

test("errors that group each other many times over are bounded too", () => {
  let reads = 0, error = new Error("innermost");
  for (let level = 0; level < 9; level++) {
    const errors = Array(20).fill(error);
    error = Object.defineProperty(new Error("group"), "errors", { get: () => (reads++, errors) });
  }
  assert.equal(recorded(error).message, "group");
  assert.ok(reads < 10_000, `${reads} reads`);
});

test("an object that many items share is written whole each time, while the event has room", () => {
  const category = Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`field${index}`, index]));
  const items = Array.from({ length: 1000 }, (_, id) => ({ id, category }));
  assert.deepEqual(logged(items), items);
});

test("a JSON form that is null is asked for once, and leaves no count of repeats behind for later events", () => {
  let reads = 0;
  assert.equal(logged({ toJSON: () => (reads++, null) }), null);
  assert.equal(reads, 1);
  const shared = { text: "x".repeat(10_000) };
  for (let event = 0; event < 400; event++) assert.deepEqual(logged(shared), shared);
});
