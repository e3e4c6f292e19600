import { serveStep } from "../../../routes.ts";

export default defineEventHandler((event) => serveStep(getRouterParam(event, "step")!, toWebRequest(event)));
