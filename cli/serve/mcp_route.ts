import type { IncomingMessage, ServerResponse } from "node:http";
// The SDK maps the types of `x.js` to `x.js.d.ts`, which only tsc sees through.
// @ts-types="@modelcontextprotocol/sdk/server/streamableHttp"
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { type Answered, type Asked, askedOf } from "../catalog/asked.ts";
import { toolServer } from "../mcp/server.ts";

/** Answers one message of MCP over HTTP. There are no sessions, so any of several servers can take the next. */
export async function answerMcp(
  request: IncomingMessage,
  response: ServerResponse,
  message: unknown,
  ask: (asked: Asked) => Promise<Answered>,
  hasSql: boolean,
): Promise<void> {
  const server = toolServer((name, values) => ask(askedOf(name, values)), hasSql);
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined, enableJsonResponse: true });
  response.once("close", () => server.close());
  await server.connect(transport);
  await transport.handleRequest(request, response, message);
}
