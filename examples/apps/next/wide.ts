import { wide } from "@x/wide/next";
import { mapError, options } from "../routes.ts";

export const { register, onRequestError, withWide, withAction, withProxy } = wide({ ...options, onError: mapError });
