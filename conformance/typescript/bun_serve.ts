/// <reference types="bun" />
import { withWide } from "../../bun/mod.ts";
import { mapError, options, routes } from "./routes.ts";

Bun.serve(withWide({
  hostname: "127.0.0.1",
  routes: {
    ...routes,
    "/socket": (request: Request, server: Bun.Server<undefined>) => void server.upgrade(request),
  },
  websocket: { message() {} },
  error: mapError,
}, options));
