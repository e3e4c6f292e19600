import { createFileRoute } from "@tanstack/react-router";
import { routes } from "../../../routes.ts";

export const Route = createFileRoute("/status/$code")({
  server: { handlers: { GET: ({ request }) => routes["/status/:code"](request) } },
});
