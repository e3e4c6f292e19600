// The decorators are called by hand, because the routes come from a table.
import "reflect-metadata";
import type { IncomingMessage, ServerResponse } from "node:http";
import process from "node:process";
import { All, type ArgumentsHost, Catch, Controller, Module, NotFoundException, Req, Res } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { BadInput, options } from "../../conformance/typescript/routes.ts";
import { wide } from "../../integrations/nestjs.ts";
import { handlers, send } from "./node_routes.ts";

class Routes {}

function route(template: string, value: (request: IncomingMessage, response: ServerResponse) => unknown): void {
  Object.defineProperty(Routes.prototype, template, { value });
  Req()(Routes.prototype, template, 0);
  Res()(Routes.prototype, template, 1);
  All(template)(Routes.prototype, template, { value });
}

route("/redirect", (_request, response) => response.writeHead(302, { location: "/users/1" }).end());
route("/not-found", () => Promise.reject(new NotFoundException()));
for (const [template, handler] of Object.entries(handlers)) {
  route(template, async (request, response) => send(await handler(request), response));
}
Controller()(Routes);

class BadInputFilter {
  catch(_error: BadInput, host: ArgumentsHost): void {
    host.switchToHttp().getResponse<ServerResponse>().writeHead(400).end("mapped");
  }
}
Catch(BadInput)(BadInputFilter);

class Shop {}
Module({ controllers: [Routes] })(Shop);

const app = await NestFactory.create(Shop, { logger: false });
wide(app, options);
app.useGlobalFilters(new BadInputFilter());
await app.listen(Number(process.env.PORT), "127.0.0.1");
