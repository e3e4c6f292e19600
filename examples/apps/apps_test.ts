// What the HTTP suite cannot ask of every framework: its pages, actions, inner requests and own errors.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { createORPCClient } from "@orpc/client";
import { RPCLink } from "@orpc/client/fetch";
import { requestId } from "../../conformance/http/request_ids.ts";
import { RunningServer } from "../../conformance/http/running_server.ts";
import { APPS } from "./apps.ts";

const BROWSER = { accept: "text/html" };
let requests = 0;

/** Runs an application around the tests of the present suite, at whose end no event may be left over. */
function running(name, env) {
  const app = APPS.find((each) => each.name === name);
  let server;
  before(async () => {
    server = await RunningServer.start({ ...app, env: { ...app.env, ...env } }, 20_000);
    await server.ready();
  });
  after(async () => {
    await server.stop();
    assert.deepEqual(server.unclaimed.map(({ value }) => value), []);
  });

  async function eventOf(id) {
    const isWanted = ({ value }) => value.request_id === id;
    await server.until(`the event of ${id}`, () => server.unclaimed.some(isWanted));
    const [{ value, problems }] = server.unclaimed.splice(server.unclaimed.findIndex(isWanted), 1);
    assert.deepEqual(problems, []);
    return value;
  }

  async function send(path, init = {}) {
    const id = requestId(`${requests++}`, "kept");
    const origin = `http://127.0.0.1:${server.port}`;
    const headers = { origin, "x-request-id": id, ...init.headers };
    const response = await fetch(origin + path, { redirect: "manual", ...init, headers });
    return { id, status: response.status, headers: response.headers, body: await response.text() };
  }

  async function visit(path, init) {
    const answer = await send(path, init);
    return { ...answer, event: await eventOf(answer.id) };
  }

  return { send, visit, eventOf, server: () => server };
}

/** A form's submission, as a browser without scripts makes it. */
function form(fields, headers) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return { method: "POST", body, headers: { ...BROWSER, ...headers } };
}

function assertNoError({ event, status }, expected) {
  assert.deepEqual([status, event.http.status, event.outcome, event.error], [expected, expected, "ok", undefined]);
}

function testPages({ visit }, { route, redirect, errorPage = /Our own error page/, isMessageSent }) {
  test("a page has one event, with its template and what its loader set", async () => {
    const { id, body, headers, event } = await visit("/orders/7", { headers: BROWSER });
    assert.match(body, /Order 7/);
    assert.deepEqual([headers.get("x-request-id"), event.http.route, event.order], [id, route, { id: "7" }]);
  });

  test("a page's redirect and its not-found are no errors", async () => {
    assertNoError(await visit("/orders/moved", { headers: BROWSER }), redirect);
    assertNoError(await visit("/orders/missing", { headers: BROWSER }), 404);
  });

  test("an unknown page has no template", async () => {
    const answer = await visit("/no/such/page", { headers: BROWSER });
    assertNoError(answer, 404);
    assert.equal(answer.event.http.route, undefined);
  });

  test("a page's error is logged once, and answered by the framework's error page", async () => {
    const { status, body, event } = await visit("/orders/crash", { headers: BROWSER });
    assert.match(body, errorPage);
    assert.deepEqual([status, event.level, event.error.message, event.logs, event.http.route], [
      500,
      "error",
      "the database said hunter2",
      undefined,
      route,
    ]);
    assert.equal(body.includes("hunter2"), !!isMessageSent);
  });

  test("what a page's error holds for the log alone stays there", async () => {
    const { status, body, event } = await visit("/orders/unpaid", { headers: BROWSER });
    assert.deepEqual([event.http.status, event.error.fix, event.error.internal.processor], [
      status,
      "Try another card",
      "acquirer-7",
    ]);
    assert.doesNotMatch(body, /acquirer-7/);
  });
}

function testServerRoutes({ visit }) {
  test("the framework's own error keeps its answer, and is logged at warn", async () => {
    const { status, body, headers, event } = await visit("/forbidden", { headers: { accept: "application/json" } });
    assert.deepEqual([status, JSON.parse(body).message, event.level, event.error.message], [
      403,
      "Members only",
      "warn",
      "Members only",
    ]);
    assert.doesNotMatch(headers.get("content-type"), /problem/);
  });

  test("requests that the application makes to itself are part of the one event", async () => {
    const answer = await visit("/inner");
    const { inner, user, logs, http } = answer.event;
    assertNoError(answer, 200);
    assert.deepEqual([answer.body, inner, user, logs.map(({ fields }) => fields.error.code)], ["ok", 402, {
      plan: "pro",
    }, ["card_declined"]]);
    assert.doesNotMatch(http.route, /users|problem/);
  });
}

/** Stands in for the HTTP suite's `interrupt`. It ends the server, so it comes last. */
function testDraining({ send, eventOf, server }) {
  test("on SIGTERM an open request finishes, and its event is written", async () => {
    const answer = send("/slow");
    await server().until("the request to start", () => server().unclaimed.length > 0);
    server().child.signal("SIGTERM");
    const { id, status } = await answer;
    const [line, event] = [await eventOf(id), await eventOf(id)];
    assert.deepEqual([status, line.message, event.outcome], [200, "waiting", "ok"]);
  });
}

/** The hidden field by which Next.js knows a form's action. */
const actionOf = (page) => ({ [page.match(/name="(\$ACTION_ID_\w+)"/)[1]]: "" });

describe("Next.js", () => {
  const app = running("next");
  const { visit, send } = app;
  testPages(app, { route: "/orders/[id]", redirect: 307, errorPage: /__next_error__/ });

  test("a server action names the operation, and only its failure is an error", async () => {
    const action = actionOf((await visit("/orders/1")).body);
    const submit = (id) => visit("/orders/1", form({ ...action, id }));
    const [paid, moved, { event }] = [await submit("8"), await submit("moved"), await submit("unpaid")];
    assertNoError(paid, 200);
    assertNoError(moved, 303);
    assert.deepEqual([paid.event.operation, event.operation, event.error.fix, event.logs], [
      "orders.pay",
      "orders.pay",
      "Try another card",
      undefined,
    ]);
  });

  test("the proxy and the route share one event", async () => {
    const { event } = await visit("/users/1?guard=pass");
    assert.deepEqual([event.guard, event.user, event.http.route], ["pass", { plan: "pro" }, "/users/[id]"]);
    assertNoError(await visit("/orders/1?guard=redirect"), 307);
    const refused = await visit("/orders/1?guard=refuse");
    assert.deepEqual([refused.status, JSON.parse(refused.body).request_id, refused.event.level], [
      401,
      refused.id,
      "warn",
    ]);
  });

  test("a static route stays static, and an asset makes no event", async () => {
    const { body, headers } = await visit("/static");
    assert.deepEqual([body, headers.get("x-nextjs-cache")], ["built once", "HIT"]);
    const [asset] = (await visit("/orders/1")).body.match(/\/_next\/static\/[^"]+\.js/);
    assert.equal((await send(asset)).status, 200);
  });

  testDraining(app);
});

describe("Next.js, with the wrappers alone", () => {
  const { visit, send, eventOf, server } = running("next", { WRAPPERS_ONLY: "1" });

  test("a route handler makes its own event", async () => {
    const { id, body, event } = await visit("/problem");
    assert.deepEqual([JSON.parse(body).request_id, event.http.status, event.level], [id, 402, "warn"]);
    assertNoError(await visit("/redirect"), 307);
    assertNoError(await visit("/not-found"), 404);
  });

  test("so does one on the Edge runtime, where the logger is found after an await", async () => {
    const { event } = await visit("/edge");
    assert.deepEqual([event.http.status, event.runtime], [200, "edge"]);
  });

  test("the proxy makes its own, and hands the route its id with the other headers", async () => {
    const { body, headers } = await send("/cookie?guard=pass", {
      headers: { "x-request-id": "not sane", cookie: "a=1" },
    });
    const id = headers.get("x-request-id");
    const [proxy, route] = [await eventOf(id), await eventOf(id)];
    assert.deepEqual([body, proxy.operation, proxy.http.status, route.http.status], ["a=1", "proxy", undefined, 200]);
  });

  test("a server action makes its own, and a page's error is an event of one line", async () => {
    const action = actionOf((await send("/orders/1")).body);
    for (const id of ["moved", "unpaid"]) await send("/orders/1", form({ ...action, id }));
    await send("/orders/crash");
    await server().until("the page's error", () => server().unclaimed.at(-1)?.value.error?.message.includes("hunter2"));
    // Outside any event, what a page sets is an event of its own.
    const events = server().unclaimed.splice(0).map(({ value }) => value).filter((each) =>
      each.operation ?? each.error
    );
    assert.deepEqual(events.map(({ operation, outcome, error }) => [operation, outcome, error?.message]), [
      ["orders.pay", "ok", undefined],
      ["orders.pay", "error", "Payment failed"],
      [undefined, undefined, "the database said hunter2"],
    ]);
  });
});

describe("Nuxt", () => {
  const app = running("nuxt");
  testPages(app, { route: "/orders/:id()", redirect: 302 });
  testServerRoutes(app);

  test("pages and the server have the auto-imports", async () => {
    assert.equal((await app.visit("/orders/1")).event.rendered, true);
    assert.equal(JSON.parse((await app.visit("/api/stock")).body).fix, "Come back on Monday");
  });

  test("an asset makes no event", async () => {
    const [asset] = (await app.visit("/orders/1")).body.match(/\/_nuxt\/[^"]+\.js/);
    assert.equal((await app.send(asset)).status, 200);
  });

  testDraining(app);
});

describe("Nitro", () => {
  const app = running("nitro");
  testServerRoutes(app);
  testDraining(app);
});

describe("h3", () => {
  const app = running("h3");
  testServerRoutes(app);

  test("enrichers are told the socket's address", async () => {
    assert.equal((await app.visit("/users/1")).event.http.client_address, "127.0.0.1");
  });
});

describe("SvelteKit", () => {
  const app = running("sveltekit");
  const { visit } = app;
  testPages(app, { route: "/orders/[id]", redirect: 307 });
  testServerRoutes(app);

  test("the error page and SvelteKit's own client are told the status and the fix", async () => {
    const { status, body } = await visit("/orders/unpaid", { headers: BROWSER });
    assert.deepEqual([status, body.includes("Payment failed: Try another card")], [402, true]);
    const data = await visit("/orders/unpaid/__data.json");
    assert.equal(JSON.parse(data.body).nodes.at(-1).error.fix, "Try another card");
    const action = await visit(
      "/orders/unpaid",
      form({}, { accept: "application/json", "x-sveltekit-action": "true" }),
    );
    assert.deepEqual([JSON.parse(action.body).error.request_id, action.event.error.status], [action.id, 402]);
  });

  test("the application's own handleError wins", async () => {
    const { status, body, event } = await visit("/range", { headers: { accept: "application/json" } });
    assert.deepEqual([status, JSON.parse(body).message, event.level, event.error.message], [
      422,
      "Out of range",
      "warn",
      "too far",
    ]);
  });

  test("a later handle may redirect or fail", async () => {
    assertNoError(await visit("/guarded"), 303);
    const page = await visit("/guard-fails", { headers: BROWSER });
    assert.deepEqual([page.status, page.event.http.status, page.event.error.status], [402, 402, 402]);
    const { id, body, headers } = await visit("/guard-fails");
    assert.deepEqual([headers.get("content-type"), JSON.parse(body).request_id], ["application/problem+json", id]);
    const own = await visit("/guard-overflows");
    assert.deepEqual([own.status, JSON.parse(own.body).message, own.event.level], [422, "Out of range", "warn"]);
  });

  test("a page that has not changed is logged with its 304", async () => {
    const { headers } = await visit("/orders/1", { headers: BROWSER });
    assertNoError(await visit("/orders/1", { headers: { ...BROWSER, "if-none-match": headers.get("etag") } }), 304);
  });

  test("the Vite plugin gives a component's call its line", async () => {
    const { id, event } = await visit("/orders/noisy");
    assert.equal(event.caller, "src/routes/orders/[id]/+page.svelte:6");
    assert.equal((await app.eventOf(id)).outcome, "ok");
  });

  testDraining(app);
});

describe("React Router", () => {
  const app = running("react-router");
  testPages(app, { route: "/orders/:id", redirect: 302 });

  test("a navigation's data and an action keep React Router's answers", async () => {
    const { headers, event } = await app.visit("/orders/unpaid.data");
    assert.deepEqual([headers.get("content-type"), event.error.status, event.http.route], [
      "text/x-script; charset=utf-8",
      402,
      "/orders/:id",
    ]);
    const action = await app.visit("/orders/crash", form({}));
    assert.deepEqual([action.status, action.event.http.method, action.event.level], [500, "POST", "error"]);
    assert.match(action.body, /Our own error page/);
    assertNoError(await app.visit("/orders/moved.data"), 202);
  });

  testDraining(app);
});

describe("TanStack Start", () => {
  const app = running("tanstack-start");
  testPages(app, { route: "/orders/$id", redirect: 307, isMessageSent: true });

  test("a server function names the operation when it is the request, and only its failure is an error", async () => {
    const page = await app.visit("/orders/1");
    const [, url] = page.body.match(/action="([^"]+)"/);
    const submit = (id) => app.visit(url, form({ id }, { "x-tsr-serverfn": "true" }));
    const [found, moved, missing, unpaid] = [
      await submit("8"),
      await submit("moved"),
      await submit("missing"),
      await submit("unpaid"),
    ];
    assert.deepEqual([page.event.operation, found.event.operation, found.event.order], [undefined, "findOrder", {
      id: "8",
    }]);
    for (const answer of [found, moved, missing]) assertNoError(answer, 200);
    assert.equal(unpaid.event.error.fix, "Try another card");
    assert.match(unpaid.body, /Payment failed/);
    assert.doesNotMatch(unpaid.body, /acquirer-7/);
  });
});

describe("oRPC", () => {
  const { eventOf, server } = running("orpc");

  /** Calls a procedure with oRPC's own client. */
  async function call(name, input) {
    const id = requestId(`${requests++}`, "kept");
    const link = new RPCLink({ url: `http://127.0.0.1:${server().port}/rpc`, headers: { "x-request-id": id } });
    const outcome = await createORPCClient(link).orders[name](input).then(
      (output) => ({ output }),
      (error) => ({ error }),
    );
    return { id, ...outcome, event: await eventOf(id) };
  }

  test("the operation is the procedure that was called first", async () => {
    const { output, event } = await call("reorder", "7");
    assert.deepEqual([output, event.operation, event.order], ["Order 7", "orders.reorder", { id: "7" }]);
    assert.equal(event.http.client_address, "127.0.0.1");
  });

  test("oRPC's own errors reach its client whole, and its not-found is no error", async () => {
    const { error, event } = await call("cancel");
    assert.deepEqual([error.defined, error.code, error.status, error.data], [true, "SHIPPED", 409, {
      carrier: "post",
    }]);
    assert.deepEqual([event.level, event.error.code], ["warn", "SHIPPED"]);
    const lost = await call("lost");
    assert.deepEqual([lost.error.code, lost.event.error], ["NOT_FOUND", undefined]);
  });

  test("a createError error becomes one of oRPC's, and is logged once", async () => {
    const { id, error, event } = await call("reorder", "unpaid");
    assert.deepEqual([error.code, error.status, error.data.fix, error.data.request_id], [
      "PAYMENT_REQUIRED",
      402,
      "Try another card",
      id,
    ]);
    assert.doesNotMatch(JSON.stringify(error), /acquirer-7/);
    assert.deepEqual([event.level, event.error.name, event.logs], ["warn", "WideError", undefined]);
  });

  test("an unexpected error is opaque", async () => {
    const { error, event } = await call("reorder", "crash");
    assert.deepEqual([error.code, error.message], ["INTERNAL_SERVER_ERROR", "Internal server error"]);
    assert.deepEqual([event.level, event.error.message, event.logs], ["error", "the database said hunter2", undefined]);
  });
});
