// The routes of the HTTP conformance suite, on the library as these applications have it installed.
import { createError, log, useLogger } from "@x/wide";
import { routesOn } from "../../conformance/typescript/behaviours.ts";

export { BadInput, configuration, mapError, options } from "../../conformance/typescript/behaviours.ts";

/** The handlers, by their template. */
export const routes = routesOn({ createError, log, useLogger });

/** Serves the routes whose path has one step, so that they need not each have a file. */
export function serveStep(step: string, request: Request): Response | Promise<Response> {
  return (routes[`/${step}`] ?? routes["/not-found"]!)(request);
}

/** What every application's order page, action or procedure does. Two ids fail. */
export function loadOrder(id: string): string {
  useLogger().set({ order: { id } });
  if (id === "crash") throw new Error("the database said hunter2");
  if (id !== "unpaid") return `Order ${id}`;
  throw createError({
    message: "Payment failed",
    status: 402,
    why: "The card was declined",
    fix: "Try another card",
    cause: new Error("gateway said no"),
    internal: { processor: "acquirer-7" },
  });
}
