import { Buffer } from "node:buffer";
import { timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { UserError } from "../user_error.ts";

/** The signal aborts when the browser drops the request. */
type Handlers = Record<string, (parameters: URLSearchParams, signal: AbortSignal) => unknown>;
type Reply = [status: number, type: string, body: string | Uint8Array];

/** The page's files, which are built beside this one. They hold no logs, and so need no token. */
const ASSETS = new Map([
  ["/", ["index.html", "text/html; charset=utf-8"]],
  ["/main.js", ["main.js", "text/javascript; charset=utf-8"]],
  ["/main.css", ["main.css", "text/css; charset=utf-8"]],
  ["/icon.svg", ["icon.svg", "image/svg+xml"]],
]);

const HEADERS = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-resource-policy": "same-origin",
  "cache-control": "no-store",
};

const json = (status: number, value: unknown): Reply => [status, "application/json", JSON.stringify(value)];

function isSame(given: string, wanted: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(wanted)];
  return a.length === b.length && timingSafeEqual(a, b);
}

async function reply(
  { method, url = "", headers }: IncomingMessage,
  handlers: Handlers,
  token: string,
  signal: AbortSignal,
): Promise<Reply> {
  // Another site can point a name of its own at 127.0.0.1. Any port will do, since a tunnel may change it.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/.test(headers.host ?? "")) {
    return json(403, { error: "this page is served as 127.0.0.1 or localhost only" });
  }
  if (method !== "GET") return json(405, { error: "only GET is served" });
  const [, path, search] = /^([^?]*)\??(.*)$/s.exec(url)!;
  const asset = ASSETS.get(path);
  if (asset) return [200, asset[1], readFileSync(new URL(`page/${asset[0]}`, import.meta.url))];

  if (!isSame(headers.authorization ?? "", `Bearer ${token}`)) {
    return json(401, { error: "the token is missing or old. Open the address that wide ui printed" });
  }
  const name = path.replace("/api/", "");
  if (!Object.hasOwn(handlers, name)) return json(404, { error: "there is nothing here" });
  return json(200, await handlers[name](new URLSearchParams(search), signal));
}

/** Serves the page and its answers on loopback, and gives the port. */
export async function serve(handlers: Handlers, token: string, port: number): Promise<number> {
  const server: Server = createServer(async (request, response) => {
    const dropped = new AbortController();
    response.once("close", () => response.writableEnded || dropped.abort());
    const [status, type, body] = await reply(request, handlers, token, dropped.signal)
      .catch((error) => json(error instanceof UserError ? 400 : 500, { error: error.message }));
    response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve))
    .catch((error) => {
      throw new UserError(`port ${port} cannot be used (${error.code}). Choose another with --port`);
    });
  return (server.address() as AddressInfo).port;
}
