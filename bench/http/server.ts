/// <reference types="bun" />
// Serves JSON, text and HTML on Hono, with one contender's middleware: <contender>. Says its port on standard error.
// wide sends its events to a URL if that comes next.
import process from "node:process";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bufferedPino } from "../events/contenders.ts";
import { WORKLOADS } from "../events/workloads.ts";

const { checkout } = WORKLOADS;
const accumulate = (c: Context, i: number): void => checkout.accumulate(c.get("log"), i);

/** A middleware, and what the handler does to log its fields. */
type Setup = [MiddlewareHandler?, ((c: Context, i: number) => void)?];

const SETUPS: Record<string, () => Setup | Promise<Setup>> = {
  "no logging": () => [],

  // What any logger's middleware pays for being one and for answering with an id.
  "an id header alone": () => [async (c, next) => {
    await next();
    c.res.headers.set("x-request-id", crypto.randomUUID());
  }],

  async wide() {
    const url = process.argv[3], { httpDrain } = await import("../../core/drains/http.ts");
    (await import("../../core/mod.ts")).initLogger({
      service: "shop",
      ...url && { drains: [httpDrain({ url, batchSize: 2000 })] },
    });
    return [(await import("../../integrations/hono.ts")).wide() as MiddlewareHandler, accumulate];
  },

  /** The least that gives one event a request: no async context, and no care for streams, aborts or errors. */
  async "pino, by hand"() {
    const { logger, finish } = await bufferedPino();
    process.on("exit", finish);
    const middleware: MiddlewareHandler = async (c, next) => {
      const start = performance.now();
      const id = c.req.header("x-request-id") ?? crypto.randomUUID();
      await next();
      c.res.headers.set("x-request-id", id);
      const event = c.get("event");
      event.request_id = id;
      event.http = { method: c.req.method, path: c.req.path, status: c.res.status };
      event.duration_ms = Math.round((performance.now() - start) * 100) / 100;
      logger.info(event);
    };
    return [middleware, (c, i) => c.set("event", checkout.whole(i, ""))];
  },

  /** The published middleware for pino, with its request and response members cut down to wide's. */
  async "hono-pino"() {
    const { pinoLogger } = await import("hono-pino");
    const { logger, finish } = await bufferedPino();
    process.on("exit", finish);
    const middleware = pinoLogger({
      pino: logger,
      http: {
        reqId: () => crypto.randomUUID(),
        onReqBindings: (c) => ({ req: { method: c.req.method, url: c.req.path } }),
        onResBindings: (c) => ({ res: { status: c.res.status } }),
      },
    });
    const fieldsOf = (i: number): object => {
      const { user, cart, payment, flags, tags } = checkout.whole(i, "");
      return { user, cart, payment, flags, tags };
    };
    return [middleware as MiddlewareHandler, (c, i) => c.get("logger").assign(fieldsOf(i))];
  },

  async evlog() {
    (await import("evlog")).initLogger({ env: { service: "shop" } });
    return [(await import("evlog/hono")).evlog(), accumulate];
  },
};

const [middleware, log] = await SETUPS[process.argv[2]]();
const app = new Hono();
if (middleware) app.use(middleware);
let served = 0;
const ANSWERS: Record<string, (c: Context) => Response> = {
  json: (c) => c.json({ paid: true }),
  text: (c) => c.text("paid"),
  html: (c) => c.html("<p>paid</p>"),
};
for (const [name, answer] of Object.entries(ANSWERS)) {
  app.get(`/${name}`, (c) => {
    log?.(c, served++);
    return answer(c);
  });
}

process.on("SIGTERM", () => process.exit());
const address = { hostname: "127.0.0.1", port: 0 };
const port = "Bun" in globalThis
  ? Bun.serve({ ...address, fetch: app.fetch }).port
  : Deno.serve({ ...address, onListen() {} }, app.fetch).addr.port;
console.error(JSON.stringify(port));
