/**
 * The routes of HTTP.md on the library's source, which importing this configures.
 *
 * @module
 */
import { createError, initLogger, log, useLogger } from "../../core/mod.ts";
import { configuration, routesOn } from "./behaviours.ts";

export { BadInput, mapError, options } from "./behaviours.ts";

initLogger(configuration);

/** The handlers, by their template. */
export const routes = routesOn({ createError, log, useLogger });

/** Finds the handler by the first step of the path, for a server that has no router. */
export function dispatch(request: Request): Response | Promise<Response> {
  const step = new URL(request.url).pathname.split("/")[1];
  return routes[Object.keys(routes).find((template) => template.split("/")[1] === step) ?? "/not-found"](request);
}
