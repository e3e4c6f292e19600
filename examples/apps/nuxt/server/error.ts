import { BadInput } from "../../routes.ts";

export default defineNitroErrorHandler((error, event) => {
  if (!(error.cause instanceof BadInput)) return;
  setResponseStatus(event, 400);
  return send(event, "mapped");
});
