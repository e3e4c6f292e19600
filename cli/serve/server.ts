/**
 * The routes of `wide serve`, and who may use each.
 *
 * @module
 */
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { VERSION } from "../../core/base/version.ts";
import { CONTENT_TYPE } from "../../core/extras/metrics/exposition.ts";
import { assetAt, json, pathAndSearchOf, type Reply, replyTo, send } from "../ui/http.ts";
import type { Bodies } from "./body.ts";
import { admit, type Right, type Tokens } from "./guard.ts";
import { takeEvents, takeOtlp } from "./intake_routes.ts";
import { type Books, metricsOf } from "./metrics.ts";
import type { ReadingRoutes } from "./reading_routes.ts";
import { Refusal } from "./refusal.ts";

/** How long a client may take to send its request, during which its bytes are held. */
const REQUEST_MS = 30_000;
/** Longer than the drains' and the usual proxies' own, so that a connection is not closed just as one is reused. */
const KEEP_ALIVE_MS = 75_000;

export interface ServerParts extends Omit<Books, "answers"> {
  tokens: Tokens;
  bodies: Bodies;
  reading: ReadingRoutes;
}

/** A route that gives no reply has sent its own. */
type Route = [method: string, right: Right | undefined, answer: () => Reply | Promise<Reply | undefined>];

/** It says no more than a load balancer needs, since it takes no token. */
function health({ intake }: Books): Reply {
  const isWell = !intake.obstacle && !intake.trouble;
  return json(isWell ? 200 : 503, { wide: VERSION, status: isWell ? "ok" : "refusing events" });
}

function routeOf(request: IncomingMessage, response: ServerResponse, parts: ServerParts & Books): Route {
  const [path, search] = pathAndSearchOf(request), { intake, bodies, reading } = parts;
  if (path.startsWith("/api/")) {
    return ["GET", "read", () => reading.page(path.slice("/api/".length), search, response)];
  }
  switch (path) {
    case "/v1/events":
      return ["POST", "send", () => takeEvents(request, search, intake, bodies)];
    case "/v1/logs":
      return ["POST", "send", () => takeOtlp(request, "logs", intake, bodies)];
    case "/v1/traces":
      return ["POST", "send", () => takeOtlp(request, "traces", intake, bodies)];
    case "/v1/ask":
      return ["POST", "read", () => reading.ask(request, response)];
    case "/v1/latest":
      return ["POST", "read", () => reading.latest(request, response)];
    case "/v1/tail":
      return ["GET", "read", () => reading.tail(response)];
    case "/mcp":
      return ["POST", "read", () => reading.mcp(request, response)];
    case "/metrics":
      return ["GET", "read", () => [200, CONTENT_TYPE, metricsOf(parts)]];
    case "/health":
      return ["GET", undefined, () => health(parts)];
  }
  const asset = assetAt(path);
  if (asset) return ["GET", undefined, () => asset];
  throw new Refusal(404, "there is nothing here. Events go to /v1/events, and OTLP to /v1/logs or /v1/traces");
}

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  401: { "www-authenticate": "Bearer" },
  429: { "retry-after": "1" },
  503: { "retry-after": "1" },
  507: { "retry-after": "5" },
};

export function serverOf(given: ServerParts): Server {
  const parts = { ...given, answers: new Map<string, number>() };
  const options = { requestTimeout: REQUEST_MS, headersTimeout: REQUEST_MS, connectionsCheckingInterval: 5000 };
  const server = createServer(options, async (request, response) => {
    let kind: Right | undefined, reply: Reply | undefined;
    try {
      const [method, right, answer] = routeOf(request, response, parts);
      if ((kind = right)) admit(request, right, parts.tokens);
      const isRight = request.method === method || (request.method === "HEAD" && !right);
      reply = isRight ? await answer() : [405, "text/plain", `Use ${method} here`, { allow: method }];
    } catch (error) {
      reply = error instanceof Refusal ? json(error.status, { error: error.message }) : replyTo(error as Error);
    }
    if (reply && !response.headersSent) {
      const [status, type, body, headers] = reply;
      // Once the server is stopping, a client must take its next batch elsewhere.
      const closing = !server.listening && { connection: "close" };
      send(response, [status, type, body, { ...HEADERS_BY_STATUS[status], ...headers, ...closing }]);
    }
    const key = `${kind} ${response.statusCode}`;
    if (kind) parts.answers.set(key, (parts.answers.get(key) ?? 0) + 1);
  });
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  return server;
}
