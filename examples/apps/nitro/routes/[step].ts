import { defineHandler } from "nitro";
import { serveStep } from "../../routes.ts";

export default defineHandler(({ req, context }) => serveStep(context.params!.step, req));
