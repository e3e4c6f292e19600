import { OpenAPIHandler } from "@orpc/openapi/fetch";
import { ORPCError } from "@orpc/server";
import { RPCHandler } from "@orpc/server/fetch";
import { initLogger } from "@x/wide";
import { clientAddress } from "@x/wide/enrichers";
import { withWide } from "@x/wide/orpc";
import { serve } from "srvx";
import { configuration, mapError, options, routes } from "../routes.ts";
import { base, router } from "./router.ts";

initLogger({ ...configuration, enrich: clientAddress() });

function procedure(template: string, method: "GET" | "HEAD" | "POST") {
  const path = template.replace(/:(\w+)/, "{$1}") as `/${string}`;
  return base.route({ method, path, outputStructure: "detailed" }).handler(async ({ input, context }) => {
    if (template === "/redirect") return { status: 302, headers: { location: "/users/1" } };
    if (template === "/not-found") throw new ORPCError("NOT_FOUND");
    const request = method === "POST"
      ? new Request(context.request.url, { method, body: `${input}` })
      : context.request;
    const { body } = await routes[template](request);
    return { headers: { "content-type": "text/plain" }, body };
  });
}

const procedures = Object.fromEntries(
  Object.keys(routes).map((template) => [template, procedure(template, template === "/echo" ? "POST" : "GET")]),
);

const rest = withWide(
  new OpenAPIHandler({ ...procedures, head: procedure("/users/:id", "HEAD") }, {
    // A procedure cannot return a status above 399.
    adapterInterceptors: [
      async ({ request, next }) =>
        new URL(request.url).pathname.startsWith("/status/")
          ? { matched: true, response: await routes["/status/:code"](request) }
          : await next(),
    ],
  }),
  { ...options, onError: mapError },
);
const rpc = withWide(new RPCHandler(router));

serve({
  gracefulShutdown: false,
  fetch: (request) =>
    new URL(request.url).pathname.startsWith("/rpc/")
      ? rpc(request, { prefix: "/rpc", context: { request } })
      : rest(request, { context: { request } }),
});
