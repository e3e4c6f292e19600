import { createFileRoute } from "@tanstack/react-router";
import { routes } from "../../../routes.ts";

export const Route = createFileRoute("/users/$id")({
  server: { handlers: { GET: ({ request }) => routes["/users/:id"](request) } },
});
