import { initLogger } from "@x/wide";
import type { Instrumentation } from "next";
import { configuration } from "../routes.ts";
import * as logging from "./wide.ts";

export function register(): void {
  // The tests also try the wrappers alone, as on a host that has no server to listen in on.
  if (globalThis.process.env.WRAPPERS_ONLY) return;
  initLogger(configuration);
  logging.register();
}

export const onRequestError: Instrumentation.onRequestError = logging.onRequestError;
