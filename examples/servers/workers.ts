import { dispatch, mapError, options } from "../../conformance/typescript/routes.ts";
import { withWide } from "../../integrations/workers.ts";

declare const WebSocketPair: new () => [WebSocket, { accept(): void }];

function upgrade(): Response {
  const { 0: webSocket, 1: server } = new WebSocketPair();
  server.accept();
  return new Response(null, { status: 101, webSocket } as ResponseInit);
}

export default withWide({
  fetch(request: Request, _env: unknown, context: { waitUntil(promise: unknown): void }) {
    // A Worker's background task ends with its request, unless it is waited for.
    if (request.url.endsWith("/late")) context.waitUntil(new Promise((resolve) => setTimeout(resolve, 400)));
    return request.url.endsWith("/socket") ? upgrade() : dispatch(request);
  },
}, { ...options, onError: mapError });
