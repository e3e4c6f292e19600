import { initLogger, useLogger } from "@x/wide";
import { clientAddress } from "@x/wide/enrichers";
import { wide } from "@x/wide/h3";
import { H3, HTTPError, redirect, serve } from "h3";
import { configuration, mapError, options, routes } from "../routes.ts";

initLogger({ ...configuration, enrich: clientAddress() });

const app = new H3({ plugins: [wide(options)], silent: true, onError: ({ cause }) => mapError(cause) });

app.get("/redirect", () => redirect("/users/1"));
app.get("/not-found", () => Promise.reject(new HTTPError({ status: 404 })));
app.get("/forbidden", () => Promise.reject(new HTTPError("Members only", { status: 403 })));
app.get("/inner", async () => {
  useLogger().set({ inner: (await app.request("/problem")).status });
  return await app.request("/users/1");
});
for (const [template, handler] of Object.entries(routes)) {
  if (template !== "/redirect" && template !== "/not-found") app.all(template, ({ req }) => handler(req));
}

serve(app, { gracefulShutdown: false });
