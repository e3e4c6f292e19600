/**
 * The request lifecycle, for writing an integration. `wrapHandler` serves a plain fetch handler, `Exchange` a
 * framework built on `Request` and `Response`, `NodeExchange` one built on `node:http`, and `RequestLifecycle` any other.
 *
 * @module
 */
export { Exchange } from "./exchange.ts";
export { type ErrorHandler, type HandlerTraits, wrapHandler } from "./fetch_handler.ts";
export { type HeaderSource, RequestLifecycle, type RequestScope, type WaitUntil } from "./lifecycle.ts";
export { NodeExchange } from "./node_exchange.ts";
export type { RequestOptions, RouteOptions } from "./options.ts";
