// The gateway, on Deno: takes an order, and asks the four other services about it.
import { createError, initLogger, outgoingHeaders, parseError, useLogger } from "../../core/mod.ts";
import { withWide } from "../../deno/mod.ts";

initLogger({ service: "gateway", sampling: { rates: { info: 0.1 } } });

const randomHex = (bytes: number): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");

async function call(service: string, path: string, body?: object): Promise<Record<string, number>> {
  const response = await useLogger().time(
    service,
    () =>
      fetch(`${Deno.env.get(`${service.toUpperCase()}_URL`)}${path}`, {
        method: body ? "POST" : "GET",
        headers: { ...outgoingHeaders(), "content-type": "application/json" },
        body: JSON.stringify(body),
      }),
  );
  if (response.ok) return await response.json();
  const { message, why, fix } = await parseError(response);
  throw createError({ message: `The order was not placed: ${message}`, status: response.status, why, fix });
}

async function placeOrder(request: Request): Promise<Response> {
  const log = useLogger();
  // Span ids tell `wide trace` who called whom. Without them it goes by the times, which parallel calls confuse.
  if (!request.headers.has("traceparent")) log.set({ trace_id: randomHex(16), span_id: randomHex(8) });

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
