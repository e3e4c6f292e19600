import process from "node:process";
import { Elysia, NotFoundError } from "elysia";
import { mapError, options, routes } from "../../conformance/typescript/routes.ts";
import { wide } from "../../integrations/elysia.ts";

const app = new Elysia().use(wide(options)).onError(({ error }) => mapError(error)).ws("/socket", { message() {} });

app.get("/redirect", ({ redirect }) => redirect("/users/1"));
app.get("/not-found", () => Promise.reject(new NotFoundError()));
for (const [template, handler] of Object.entries(routes)) {
  if (template !== "/redirect" && template !== "/not-found") {
    app.all(template, ({ request }) => handler(request), { parse: "none" });
  }
}

app.listen({ hostname: "127.0.0.1", port: Number(process.env.PORT) });
