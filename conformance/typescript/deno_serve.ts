import { withWide } from "../../deno/mod.ts";
import { dispatch, mapError, options } from "./routes.ts";

function handler(request: Request): Response | Promise<Response> {
  return request.url.endsWith("/socket") ? Deno.upgradeWebSocket(request).response : dispatch(request);
}

const port = Number(Deno.env.get("PORT"));
Deno.serve(withWide({ hostname: "127.0.0.1", port, handler }, { ...options, onError: mapError }));
