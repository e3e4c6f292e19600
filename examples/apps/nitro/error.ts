import { mapError } from "../routes.ts";

export default (error: Error): Response | undefined => mapError(error.cause);
