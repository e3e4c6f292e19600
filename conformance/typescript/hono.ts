/// <reference types="bun" />
import process from "node:process";
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import type { UpgradeWebSocket } from "hono/ws";
import { onError, wide } from "../../integrations/hono.ts";
import { mapError, options, routes } from "./routes.ts";

const adapter = "Deno" in globalThis ? await import("hono/deno") : await import("hono/bun");
const upgradeWebSocket = adapter.upgradeWebSocket as UpgradeWebSocket;

const app = new Hono().use(wide(options)).onError((error, c) => mapError(error) ?? onError(error, c));
app.get("/socket", upgradeWebSocket(() => ({})));
app.get("/not-found", () => {
  throw new HTTPException(404);
});
for (const [template, handler] of Object.entries(routes)) app.all(template, (c) => handler(c.req.raw));

const address = { hostname: "127.0.0.1", port: Number(process.env.PORT) };
if ("websocket" in adapter) Bun.serve({ ...address, fetch: app.fetch, websocket: adapter.websocket });
else Deno.serve(address, app.fetch);
