import { initLogger } from "@x/wide";
import { wide } from "@x/wide/tanstack-start";
import { configuration, mapError, options } from "../../routes.ts";
import { getRouter } from "./router.ts";

initLogger(configuration);

export const logging = wide({ ...options, onError: mapError, getRouter });
