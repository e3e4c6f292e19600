import assert from "node:assert/strict";
import { test } from "node:test";
import { recording, until } from "../test_support/events.ts";
import { withWide } from "./mod.ts";

async function serving(options, fn) {
  const wide = recording();
  const server = Deno.serve(
    withWide({ hostname: "127.0.0.1", port: 0, onListen() {}, ...options }, { instance: wide.wide }),
  );
  try {
    await fn(`127.0.0.1:${server.addr.port}`, wide);
  } finally {
    await server.shutdown();
  }
}

test("a plain response keeps its length and type, and the handler its second argument", () =>
  serving({ handler: (_request, info) => new Response(info.remoteAddr.hostname) }, async (address, wide) => {
    const response = await fetch(`http://${address}/`, { headers: { "accept-encoding": "identity" } });
    assert.deepEqual([await response.text(), response.headers.get("content-length")], ["127.0.0.1", "9"]);
    assert.match(response.headers.get("content-type"), /^text\/plain/);
    assert.equal(wide.events[0].http.status, 200);
  }));

test("the onError of the serve options answers, and the event has its status", () =>
  serving(
    { handler: () => JSON.parse("{"), onError: () => new Response("mine", { status: 400 }) },
    async (address, wide) => {
      assert.equal(await (await fetch(`http://${address}/`)).text(), "mine");
      assert.deepEqual([wide.events[0].level, wide.events[0].error.name], ["warn", "SyntaxError"]);
    },
  ));

test("a WebSocket works through the wrapper", () => {
  function handler(request) {
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onmessage = ({ data }) => socket.send(data);
    return response;
  }
  return serving({ handler }, async (address, wide) => {
    const socket = new WebSocket(`ws://${address}/`);
    socket.onopen = () => socket.send("echo");
    assert.equal((await new Promise((resolve) => socket.onmessage = resolve)).data, "echo");
    socket.close();
    await until(() => socket.readyState === WebSocket.CLOSED);
    assert.deepEqual(wide.events.map((event) => event.http.status), [101]);
  });
});

test("something that is no handler is refused", () => {
  assert.throws(() => withWide({ port: 80 }), /must be a handler, or an object with a handler or fetch function/);
});
