/**
 * The ways in which a request is made. Neither follows a redirect, which would hand the credentials to another host
 * or turn the POST into a GET.
 *
 * @module
 */
import type * as https from "node:https";
import { builtIn } from "../../host/runtime.ts";

/** A POST. */
export interface Outgoing {
  headers: Headers;
  body: string | Uint8Array<ArrayBuffer>;
  signal: AbortSignal;
}

/** What a server answered. */
export interface Incoming {
  status: number;
  headers: Headers;
  bytes: Uint8Array;
}

/** Makes one request. A failed connection throws. */
export type Transport = (url: URL, request: Outgoing) => Promise<Incoming>;

/** The authorities to trust in place of the system's, and the client's own certificate and key, each as PEM. */
export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
}

/** Enough for any backend's list of refusals. */
const MOST_REPLY_BYTES = 4 * 2 ** 20;

export const overFetch: Transport = async (url, request) => {
  const { status, headers, body } = await fetch(url, { ...request, method: "POST", redirect: "manual" });
  const reader = body?.getReader();
  const bytes = await readAtMost(async () => (await reader?.read())?.value);
  await reader?.cancel();
  return { status, headers, bytes };
};

/** `fetch` has no standard way to be given certificates, and on Node it has none at all. */
export function overTls(certificates: Certificates): Transport {
  const { Agent, request } = builtIn<typeof https>("https")!;
  const agent = new Agent({ ...certificates, keepAlive: true });
  return (url, { headers, body, signal }) =>
    new Promise((resolve, reject) => {
      const options = { method: "POST", headers: Object.fromEntries(headers), agent, signal };
      request(url.href, options, (response) => {
        const chunks = response[Symbol.asyncIterator]();
        const pairs = Object.entries(response.headers).map(([name, value]): [string, string] => [name, `${value}`]);
        readAtMost(async () => (await chunks.next()).value)
          .then((bytes) => resolve({ status: response.statusCode!, headers: new Headers(pairs), bytes }))
          .catch(reject).finally(() => chunks.return?.());
      }).on("error", reject).end(body);
    });
}

async function readAtMost(next: () => Promise<Uint8Array<ArrayBuffer> | undefined>): Promise<Uint8Array> {
  const chunks = [];
  for (let size = 0, chunk; size < MOST_REPLY_BYTES && (chunk = await next()); size += chunk.length) chunks.push(chunk);
  return chunks.length > 1 ? new Uint8Array(await new Blob(chunks).arrayBuffer()) : chunks[0] ?? new Uint8Array();
}
