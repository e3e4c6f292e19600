import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { filterOf, where } from "./flags.ts";
import { parseFilter } from "./parse.ts";
import { predicateOf } from "./predicate.ts";
import { filterText } from "./text.ts";
import { compare, not, settle } from "./tree.ts";
import { nearestNames } from "./unknown_fields.ts";

const event = {
  timestamp: new Date(Date.now() - 3_600_000).toISOString(),
  level: "error",
  service: "gateway",
  duration_ms: 1600,
  http: { method: "POST", path: "/orders/17", status: 504 },
  error: { message: "It timed out (twice)" },
  user: { plan: "team" },
  cart: { coupon: "A,B", gift: null, items: [{ sku: 12 }, { sku: 7 }] },
  status: "paid",
  method: "card",
  order: "9007199254740993",
  note: 'Said "Hello"',
  "a b": "=1",
};
const holds = (filter) => predicateOf(filter)(event);

test("each kind of term holds when it should, and not otherwise", () => {
  const pairs = [
    ['status>=500 user.plan=pro,team error.message~"timed out" -service=health since=2h has:cart.coupon gateway', "x"],
    ["status=504", "status=500"],
    ["status=4xx,5xx", "status!=5xx"],
    ["status=paid .status=paid method=card", ".status=504"],
    ["method=post path=/orders/* path~orders", "path=/orders"],
    ['route=/orders/:id route="POST /orders/:id"', 'route="GET /orders/:id"'],
    ["duration>1.5s duration <= 1600", "duration>2s"],
    ["level>=warn level=ERROR", "level<error"],
    ["user.plan=pro or user.plan=team and is:failed", "(user.plan=pro or user.plan=team) is:stream"],
    ["not (nothing or never) user.plan!=pro,free", "user.plan!~TEA"],
    ["cart.items[].sku=7 cart.items.0.sku>11", "cart.items[].sku=1"],
    ["cart.gift=null -has:cart.gift", "cart.other=null"],
    ["order>9007199254740992 order=9007199254740993", "order<=9007199254740992"],
    ['"a b"="=1" note~"\\"hello" (error.message~(twice))', '"said hello"'],
    ["POST /orders until=30m", "since=30m"],
  ];
  for (const [yes, no] of pairs) {
    assert.deepEqual([holds(parseFilter(yes)), holds(parseFilter(no))], [true, false], yes);
  }
});

test("a filter that cannot be read says where, and why", () => {
  const mistakes = {
    "(a=1 or b=2": /at its end: a "\)" is missing/,
    "a=1 b=2)": /at `\)`: this "\)" closes nothing/,
    'a="b': /this quote is never closed/,
    "a=1 or": /a term is missing/,
    " =1": /a condition looks like/,
    "a=1 b=": /a value is missing/,
    "is:slow": /takes failed, stream or work/,
    "a>soon": /compares numbers/,
    "since=yesterday": /must be a time/,
    "level=loud": /must be one of/,
    ["(".repeat(1e6)]: /nested 32 deep/,
    ["a ".repeat(1e6)]: /500 names and values/,
  };
  for (const [text, message] of Object.entries(mistakes)) assert.throws(() => where(text), message, text.slice(0, 20));
  assert.equal(holds(where(`${" ".repeat(1e6)}gateway`)), true);
});

test("one condition needs no quotes, if an event has that value", async () => {
  const settled = (text) => settle(where(text), (filter) => Promise.resolve(holds(filter)));
  assert.deepEqual(await settled("error.message~timed out"), compare("error.message", "~", "timed out"));
  assert.deepEqual(await settled("cart.coupon!=A,B"), not(compare("cart.coupon", "=", "A,B")));
  assert.deepEqual(await settled("user.plan=team gateway"), parseFilter("user.plan=team gateway"));
  for (const text of ["  a b == =1", 'note=Said "Hello"', "error.message~twice)", "cart.coupon=A,B"]) {
    assert.ok(holds(where(text)) && holds(await settled(text)), text);
  }
});

test("--grep finds text as it was logged, in any case", () => {
  assert.deepEqual(['said "hello"', "GATEWAY", "bye"].map((grep) => holds(filterOf({ grep }))), [true, true, false]);
});

test("any name and value are read back as they were written", () => {
  const odd = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string(),
    fc.constantFrom("or", "status", "has:a", "-a", ".a"),
  );
  fc.assert(
    fc.property(odd, odd, fc.constantFrom("=", "~"), (field, value, operator) => {
      const term = compare(field, operator, value);
      const filter = {
        kind: "or",
        filters: [term, not({ kind: "and", filters: [not(term), { kind: "text", text: value }] })],
      };
      assert.deepEqual(parseFilter(filterText(filter)), filter);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("the nearest names are slips of the finger, or the same name under another parent", () => {
  const names = ["user.plan", "user.id", "cart.items", "region"];
  assert.deepEqual(
    ["user.plna", "plan", "User.ID", "regoin", "staus", "coupon"].map((field) => nearestNames(field, names)),
    [["user.plan"], ["user.plan"], ["user.id"], ["region"], ["status"], []],
  );
});
