import { createServer, type IncomingMessage } from "node:http";
import {
  assetAt,
  droppingOf,
  hasToken,
  isSentToLoopback,
  json,
  listen,
  pathAndSearchOf,
  type Reply,
  replyTo,
  send,
} from "./http.ts";

/** The signal aborts when the browser drops the request. */
export type Handlers = Record<string, (parameters: URLSearchParams, signal: AbortSignal) => unknown>;

async function reply(request: IncomingMessage, handlers: Handlers, token: string, signal: AbortSignal): Promise<Reply> {
  if (!isSentToLoopback(request)) return json(403, { error: "this page is served as 127.0.0.1 or localhost only" });
  if (request.method !== "GET") return json(405, { error: "only GET is served" });
  const [path, search] = pathAndSearchOf(request);
  const asset = assetAt(path);
  if (asset) return asset;

  if (!hasToken(request, token)) {
    return json(401, { error: "the token is missing or old. Open the address that wide ui printed" });
  }
  const name = path.replace("/api/", "");
  if (!Object.hasOwn(handlers, name)) return json(404, { error: "there is nothing here" });
  return json(200, await handlers[name](search, signal));
}

/** Serves the page and its answers on loopback, and gives the port. */
export function serve(handlers: Handlers, token: string, port: number): Promise<number> {
  const server = createServer(async (request, response) =>
    send(response, await reply(request, handlers, token, droppingOf(response)).catch(replyTo))
  );
  return listen(server, port, "127.0.0.1");
}
