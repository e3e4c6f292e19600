import type { RequestHandler } from "@sveltejs/kit";
import { routes } from "../../../../../routes.ts";

export const fallback: RequestHandler = ({ request }) => routes["/status/:code"](request);
