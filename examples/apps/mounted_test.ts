// A framework inside a server that logs by itself must not make a second event.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { os } from "@orpc/server";
import { RPCHandler } from "@orpc/server/fetch";
import { RPCHandler as NodeHandler } from "@orpc/server/node";
import { createError, createWide } from "@x/wide";
import * as forH3 from "@x/wide/h3";
import { withWide } from "@x/wide/node";
import * as forOrpc from "@x/wide/orpc";
import { H3 } from "h3";
import { toNodeHandler } from "srvx/node";

const pay = () => Promise.reject(createError({ message: "Payment failed", status: 402 }));
const routerOn = (instance) => ({ pay: os.use(forOrpc.wide({ instance })).handler(pay) });

const LISTENERS = {
  "h3": (instance) =>
    toNodeHandler(new H3({ plugins: [forH3.wide({ instance })], silent: true }).post("/pay", pay).fetch),
  "oRPC's fetch adapter": (instance) =>
    toNodeHandler(forOrpc.withWide(new RPCHandler(routerOn(instance)), { instance })),
  "oRPC's middleware alone": (instance) => (request, response) =>
    new NodeHandler(routerOn(instance)).handle(request, response),
};

for (const [name, listenerOn] of Object.entries(LISTENERS)) {
  test(`${name}, inside node:http`, async () => {
    const events = [];
    const instance = createWide({ exitHooks: false, drains: [(batch) => void events.push(...batch)] });
    const server = createServer(withWide(listenerOn(instance), { instance }));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const response = await fetch(`http://127.0.0.1:${server.address().port}/pay`, { method: "POST" });
    await response.text();
    await once(server.close(), "close");
    await instance.shutdown();
    assert.deepEqual(events.map(({ request_id, http, error }) => [request_id, http.status, error.message]), [
      [response.headers.get("x-request-id"), 402, "Payment failed"],
    ]);
  });
}
