import { withWide } from "../../deno/mod.ts";
import { mapError, options, routes } from "./routes.ts";

function handler(request: Request): Response | Promise<Response> {
  const { pathname } = new URL(request.url);
  if (pathname === "/socket") return Deno.upgradeWebSocket(request).response;
  const template = Object.keys(routes).find((each) => each.split("/")[1] === pathname.split("/")[1]);
  return routes[template ?? "/not-found"](request);
}

const port = Number(Deno.env.get("PORT"));
Deno.serve(withWide({ hostname: "127.0.0.1", port, handler }, { ...options, onError: mapError }));
