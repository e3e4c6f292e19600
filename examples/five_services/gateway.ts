// The gateway, on Deno: takes an order, and asks the four other services about it.
import { captureFetch } from "../../core/calls/mod.ts";
import { createError, initLogger, parseError, useLogger } from "../../core/mod.ts";
import { withWide } from "../../deno/mod.ts";
import { drains } from "./drains.ts";

initLogger({ service: "gateway", trace: true, drains, sampling: { rates: { info: 0.1 } } });
captureFetch();

async function call(service: string, path: string, body?: object): Promise<Record<string, number>> {
  const response = await fetch(`${Deno.env.get(`${service.toUpperCase()}_URL`)}${path}`, {
    method: body ? "POST" : "GET",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  if (response.ok) return await response.json();
  const { message, why, fix } = await parseError(response);
  throw createError({ message: `The order was not placed: ${message}`, status: response.status, why, fix });
}

async function placeOrder(request: Request): Promise<Response> {
  const log = useLogger();
  const { item, card } = await request.json();
  log.set({ order: { item } });
  const path = `/items/${encodeURIComponent(item)}`;
  const [{ price }, , { postage }] = await Promise.all([
    call("catalog", path),
    call("stock", path),
    call("shipping", path),
  ]);
  const total = price + postage;
  log.set("order.total", total);
  await call("billing", "/charges", { card, total });
  return Response.json({ item, total });
}

Deno.serve(
  { hostname: "127.0.0.1", port: Number(Deno.env.get("PORT")) },
  withWide(
    (request) => request.method === "POST" ? placeOrder(request) : new Response("ok"),
    { exclude: ["/health"] },
  ),
);
