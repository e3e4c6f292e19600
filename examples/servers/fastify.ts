import process from "node:process";
import Fastify from "fastify";
import { BadInput, options } from "../../conformance/typescript/routes.ts";
import { wide } from "../../integrations/fastify.ts";
import { handlers } from "./node_routes.ts";

const app = Fastify();
await app.register(wide(options));

// The echo route reads its body by itself.
app.removeAllContentTypeParsers();
app.addContentTypeParser("*", (_request, _body, done) => done(null));

app.setErrorHandler((error, _request, reply) =>
  error instanceof BadInput ? reply.code(400).send("mapped") : reply.send(error)
);
app.get("/redirect", (_request, reply) => reply.redirect("/users/1"));
app.get("/not-found", (_request, reply) => reply.callNotFound());
for (const [template, handler] of Object.entries(handlers)) {
  app.all(template, async (request, reply) => {
    const { status, body } = await handler(request.raw);
    return reply.code(status).type("text/plain").send(body);
  });
}

await app.listen({ port: Number(process.env.PORT), host: "127.0.0.1" });
