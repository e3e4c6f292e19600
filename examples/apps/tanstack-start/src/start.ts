import { createCsrfMiddleware, createMiddleware, createStart } from "@tanstack/react-start";
import { logging } from "./wide.server.ts";

const logFunctions = createMiddleware({ type: "function" }).server((call) => logging.logFunction(call));

export const startInstance = createStart(() => ({
  // Start leaves out its default protection once an application has this file.
  requestMiddleware: [createCsrfMiddleware({ filter: ({ handlerType }) => handlerType === "serverFn" })],
  functionMiddleware: [logFunctions],
}));
