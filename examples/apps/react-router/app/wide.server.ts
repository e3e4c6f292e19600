import { initLogger } from "@x/wide";
import { wide } from "@x/wide/react-router";
import { configuration, mapError, options } from "../../routes.ts";

initLogger(configuration);

export const logging = wide({ ...options, onError: mapError });
