import assert from "node:assert/strict";
import { test } from "node:test";
import { recording } from "../test_support/events.ts";
import { withWide } from "./mod.ts";

async function serving(options, fn) {
  const wide = recording();
  const server = Bun.serve(
    withWide({ hostname: "127.0.0.1", port: 0, ...options }, { instance: wide.wide, exclude: ["/ping"] }),
  );
  try {
    await fn((path, init = {}) => fetch(new URL(path, server.url), init), wide, server);
  } finally {
    server.stop(true);
  }
}

test("every kind of route makes an event with its template", () => {
  const routes = {
    "/users/:id": { GET: (request) => new Response(request.params.id), POST: new Response("made", { status: 201 }) },
    "/static": new Response("fixed"),
    "/ping": new Response("pong"),
  };
  return serving({ routes }, async (get, wide) => {
    const bodies = [];
    for (const [path, method] of [["/users/7"], ["/users/7", "POST"], ["/static"], ["/static"], ["/ping"], ["/no"]]) {
      bodies.push(await (await get(path, { method })).text());
    }
    assert.deepEqual(bodies, ["7", "made", "fixed", "fixed", "pong", ""]);
    assert.deepEqual(wide.events.map(({ http }) => [http.route, http.status]), [
      ["/users/:id", 200],
      ["/users/:id", 201],
      ["/static", 200],
      ["/static", 200],
      [undefined, 404],
    ]);
  });
});

test("text, JSON and files keep their length and type", () => {
  const file = Bun.file(new URL("../package.json", import.meta.url));
  const routes = {
    "/text": () => new Response("é"),
    "/json": () => Response.json(1),
    "/file": () => new Response(file),
  };
  return serving({ routes }, async (get) => {
    const seen = [];
    for (const path of Object.keys(routes)) {
      const { headers } = await get(path);
      seen.push([headers.get("content-type").split(";")[0], Number(headers.get("content-length"))]);
    }
    assert.deepEqual(seen, [["text/plain", 2], ["application/json", 1], ["application/json", file.size]]);
  });
});

test("an async generator's body is part of the event", () => {
  async function* pieces() {
    yield "a";
    await Bun.sleep(30);
    yield "b";
  }
  return serving({ fetch: () => new Response(pieces()) }, async (get, wide) => {
    assert.equal(await (await get("/")).text(), "ab");
    assert.ok(wide.events[0].duration_ms >= 20);
  });
});

test("the error option answers, and the event has its status", () =>
  serving({ fetch: () => JSON.parse("{"), error: () => new Response("mine", { status: 400 }) }, async (get, wide) => {
    assert.equal(await (await get("/")).text(), "mine");
    assert.deepEqual([wide.events[0].level, wide.events[0].error.name], ["warn", "SyntaxError"]);
  }));

test("a WebSocket works through the wrapper", () => {
  const websocket = { message: (socket, data) => socket.send(data) };
  return serving(
    { fetch: (request, server) => void server.upgrade(request), websocket },
    async (_get, wide, server) => {
      const socket = new WebSocket(`ws://127.0.0.1:${server.port}/`);
      socket.onopen = () => socket.send("echo");
      assert.equal((await new Promise((resolve) => socket.onmessage = resolve)).data, "echo");
      socket.close();
      assert.deepEqual(wide.events.map((event) => event.http.status), [101]);
    },
  );
});
