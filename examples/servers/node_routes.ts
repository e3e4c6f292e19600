/**
 * The conformance routes for servers built on `node:http`. Each gives what to send, for its framework to send it.
 *
 * @module
 */
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline, Readable } from "node:stream";
import { routes } from "../../conformance/typescript/routes.ts";
import { useLogger } from "../../core/mod.ts";

export interface Answer {
  status: number;
  body?: string | Readable;
}

/** Reads the body through listeners, whose context is the one that other loggers lose. */
function echo(request: IncomingMessage): Promise<Answer> {
  return new Promise((resolve) => {
    let body = "";
    request.on("data", (chunk) => body += chunk).on("end", () => {
      useLogger().set({ first: body });
      setTimeout(() => resolve((useLogger().set({ second: body }), { status: 200, body })), 10);
    });
  });
}

/** Sends an answer in the way of `node:http` itself. */
export function send({ status, body }: Answer, response: ServerResponse): void {
  response.statusCode = status;
  response.setHeader("content-type", "text/plain");
  if (typeof body === "object") pipeline(body, response, () => {});
  else response.end(body);
}

const STREAMED = ["/stream", "/broken", "/drip"];

/** The handlers, by their template. A redirect and a not-found are left to each framework's own way. */
export const handlers: Record<string, (request: IncomingMessage) => Promise<Answer>> = {
  ...Object.fromEntries(
    Object.entries(routes).filter(([template]) => !["/redirect", "/not-found"].includes(template)).map((
      [template, route],
    ) => [
      template,
      async ({ url }: IncomingMessage): Promise<Answer> => {
        const response = await route(new Request(new URL(url!, "http://localhost")));
        const body = STREAMED.includes(template) ? Readable.fromWeb(response.body as never) : await response.text();
        return { status: response.status, body };
      },
    ]),
  ),
  "/echo": echo,
};
