import { createServer } from "node:http";
import process from "node:process";
import { BadInput, options } from "../../conformance/typescript/routes.ts";
import { withWide } from "../../integrations/node.ts";
import { handlers, send } from "./node_routes.ts";

createServer(withWide(async (request, response) => {
  const [, step] = request.url!.split(/[/?]/);
  if (step === "redirect") return response.writeHead(302, { location: "/users/1" }).end();
  const template = Object.keys(handlers).find((each) => each.split("/")[1] === step);
  send(template ? await handlers[template](request) : { status: 404, body: "not found" }, response);
}, {
  ...options,
  onError: (error, _request, response) => error instanceof BadInput && response.writeHead(400).end("mapped"),
})).listen(Number(process.env.PORT), "127.0.0.1");
