import assert from "node:assert/strict";
import { test } from "node:test";
import { createError, defineErrorCatalog, parseError, toProblem, WideError } from "../mod.ts";

const details = {
  message: "Payment failed",
  status: 402,
  why: "Declined",
  fix: "Retry",
  link: "https://example.com/e",
};

test("createError makes a real error whose stack starts at its caller", () => {
  const error = createError({ ...details, internal: { secret: 1 }, cause: "below" });
  assert.ok(error instanceof Error && error instanceof WideError);
  assert.deepEqual([error.name, error.cause], ["WideError", "below"]);
  assert.match(error.stack.split("\n")[1], /errors_test/);
  assert.doesNotMatch(JSON.stringify(error), /secret|below/);
  assert.equal(createError("short").status, 500);
});

test("a subclass keeps its name and its own instanceof", () => {
  class Declined extends WideError {}
  class Named extends WideError {
    constructor() {
      super("x");
      this.name = "Other";
    }
  }
  assert.deepEqual([new Declined("x").name, new Named().name], ["Declined", "Other"]);
  assert.deepEqual([new Declined("x") instanceof WideError, createError("x") instanceof Declined], [true, false]);
});

test("a catalog fills in templates, takes an occurrence's details and recognises its errors", () => {
  const cart = defineErrorCatalog("cart", {
    empty: { status: 400, message: "Empty" },
    soldOut: { status: 409, message: ({ item }) => `${item} is sold out`, fix: "Wait" },
  });
  assert.deepEqual(toProblem(cart.soldOut({ item: "Tea" }, { data: { left: 0n } })), {
    type: "about:blank",
    title: "Conflict",
    status: 409,
    detail: "Tea is sold out",
    code: "cart.soldOut",
    fix: "Wait",
    data: { left: 0 },
  });
  assert.match(cart.empty().stack.split("\n")[1], /errors_test/);
  assert.equal(cart.empty({ why: "No items" }).why, "No items");
  assert.deepEqual([cart.empty.is(cart.empty()), cart.empty.is({ code: "cart.empty" })], [true, false]);
  assert.throws(() => defineErrorCatalog("cart", { bad: { message: "x", status: 200 } }), /cart\.bad\.status must be/);
  assert.throws(() => defineErrorCatalog("cart", { bad: {} }), /cart\.bad\.message must be/);
});

test("parseError finds the explanation wherever it is", async () => {
  const problem = toProblem(createError(details), "r-1");
  const parsed = { ...details, requestId: "r-1" };
  assert.deepEqual(parseError(createError(details)), details);
  assert.deepEqual(parseError(problem), parsed);
  assert.deepEqual(parseError({ message: "Request failed", response: { status: 402, data: problem } }), parsed);
  const response = Response.json(problem, { status: 402 });
  assert.deepEqual(await parseError(response), parsed);
  assert.equal(response.bodyUsed, false);
  assert.deepEqual(await parseError(new Response("<html>", { status: 502 })), { message: "HTTP 502", status: 502 });
});

test("parseError takes anything, and gives no link that could run a script", () => {
  const unknown = { message: "Unknown error" };
  const hostile = new Proxy({}, { get: () => assert.fail() });
  assert.deepEqual([null, 42, {}, hostile, "text"].map(parseError), [unknown, unknown, unknown, unknown, {
    message: "text",
  }]);
  assert.deepEqual(parseError({ detail: "x", link: "javascript:alert(1)", status: "402" }), { message: "x" });
});
