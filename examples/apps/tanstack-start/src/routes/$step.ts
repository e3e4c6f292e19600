import { createFileRoute, notFound, redirect } from "@tanstack/react-router";
import { serveStep } from "../../../routes.ts";

export const Route = createFileRoute("/$step")({
  server: {
    handlers: {
      ANY({ request, params: { step } }) {
        if (step === "redirect") throw redirect({ href: "/users/1" });
        if (step === "not-found") throw notFound();
        return serveStep(step, request);
      },
    },
  },
});
