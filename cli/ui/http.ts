/**
 * What the servers of `wide ui` and `wide serve` share: the page's files, and its defences.
 *
 * @module
 */
import { createHash, timingSafeEqual } from "node:crypto";
import { readFileSync } from "node:fs";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { UserError } from "../user_error.ts";

export type Reply = [status: number, type: string, body: string | Uint8Array, headers?: Record<string, string>];

/** The page's files, which are built beside this one. They hold no logs, and so need no token. */
const ASSETS = new Map([
  ["/", ["index.html", "text/html; charset=utf-8"]],
  ["/main.js", ["main.js", "text/javascript; charset=utf-8"]],
  ["/main.css", ["main.css", "text/css; charset=utf-8"]],
  ["/icon.svg", ["icon.svg", "image/svg+xml"]],
]);

export const HEADERS = {
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cross-origin-resource-policy": "same-origin",
  "cache-control": "no-store",
};

export const json = (status: number, value: unknown): Reply => [status, "application/json", JSON.stringify(value)];

export const replyTo = (error: Error): Reply => json(error instanceof UserError ? 400 : 500, { error: error.message });

export function assetAt(path: string): Reply | undefined {
  const asset = ASSETS.get(path);
  return asset && [200, asset[1], readFileSync(new URL(`page/${asset[0]}`, import.meta.url))];
}

export function pathAndSearchOf({ url = "" }: IncomingMessage): [path: string, search: URLSearchParams] {
  const [, path, search] = /^([^?]*)\??(.*)$/s.exec(url)!;
  return [path, new URLSearchParams(search)];
}

/** Another site can point a name of its own at 127.0.0.1. Any port will do, since a tunnel may change it. */
export const isSentToLoopback = ({ headers }: IncomingMessage): boolean =>
  /^(127(\.\d{1,3}){3}|localhost|\[::1\])(:\d+)?$/.test(headers.host ?? "");

export function hasToken({ headers }: IncomingMessage, token: string): boolean {
  const digestOf = (text: string): Uint8Array => createHash("sha256").update(text).digest();
  return timingSafeEqual(digestOf(headers.authorization ?? ""), digestOf(`Bearer ${token}`));
}

/** Aborts when the client drops the request. */
export function droppingOf(response: ServerResponse): AbortSignal {
  const dropped = new AbortController();
  response.once("close", () => response.writableEnded || dropped.abort());
  return dropped.signal;
}

export function send(response: ServerResponse, [status, type, body, headers]: Reply): void {
  response.writeHead(status, { ...HEADERS, "content-type": type, ...headers }).end(body);
}

/** Gives the port, which is any free one for 0. */
export async function listen(server: Server, port: number, host: string): Promise<number> {
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, host, resolve))
    .catch((error) => {
      const isOfHost = ["EADDRNOTAVAIL", "ENOTFOUND", "EAI_AGAIN"].includes(error.code);
      const [what, flag] = isOfHost ? [`the address ${host}`, "--host"] : [`port ${port}`, "--port"];
      throw new UserError(`${what} cannot be used (${error.code}). Choose another with ${flag}`);
    });
  return (server.address() as AddressInfo).port;
}
