import { host } from "../host/runtime.ts";
import type { RequestScope } from "./lifecycle.ts";

/** Deno's own record of a response. `source` is null for a stream. */
type DenoResponse = Record<symbol, { body?: { source?: unknown } | null } | undefined>;
let denoKey: symbol | undefined;

/**
 * Whether a response's body is known to be complete already. No standard says so, and reading `response.body` to
 * find out turns a string into a stream, which costs more than the rest of the request and loses `Content-Length`.
 * Where the runtime does not tell, the body counts as a stream: slower, and just as right.
 */
export function isComplete(response: Response): boolean {
  if (host.Deno) {
    denoKey ??= Object.getOwnPropertySymbols(new Response()).find((key) => key.description === "response");
    const body = denoKey && (response as unknown as DenoResponse)[denoKey]?.body;
    if (body?.source !== undefined && body.source !== null) return true;
  } else if (host.Bun) {
    if (/^ {2}(Blob|FileRef) /m.test(host.Bun.inspect(response, { depth: 0 }))) return true;
  }
  return !response.body;
}

/**
 * Where complete bodies cannot be told apart, reading two chunks ahead lets theirs end the event even if nobody
 * reads the response, as in a test.
 */
const READ_AHEAD = host.Deno || host.Bun ? 0 : 2;

/** Passes a body through piece by piece, and ends the request's event when it ends, fails or is abandoned. */
export function observeBody(body: ReadableStream<Uint8Array>, scope: RequestScope): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  return new ReadableStream({
    pull: (controller) =>
      scope.run(() => reader.read()).then(({ done, value }) => {
        if (scope.isOver) return;
        if (!done) return controller.enqueue(value);
        scope.end();
        controller.close();
      }, (error) => {
        scope.log.error(error);
        scope.end();
        controller.error(error);
      }),
    cancel(reason) {
      // The source's own `cancel` runs first, so that what it sets is still in time.
      const cancelled = scope.run(() => reader.cancel(reason));
      scope.end(true);
      return cancelled;
    },
  }, { highWaterMark: READ_AHEAD });
}
