import process from "node:process";
import express, { type ErrorRequestHandler } from "express";
import { BadInput, options } from "../../conformance/typescript/routes.ts";
import { wide } from "../../integrations/express.ts";
import { handlers, send } from "./node_routes.ts";

const app = express().use(wide(options));

app.get("/redirect", (_request, response) => response.redirect("/users/1"));
for (const [template, handler] of Object.entries(handlers)) {
  app.all(template, async (request, response) => send(await handler(request), response));
}

const mapError: ErrorRequestHandler = (error, _request, response, next) =>
  error instanceof BadInput ? void response.status(400).send("mapped") : next(error);

app.use(mapError).listen(Number(process.env.PORT), "127.0.0.1");
