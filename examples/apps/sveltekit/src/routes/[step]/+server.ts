import { error, redirect, type RequestHandler } from "@sveltejs/kit";
import { useLogger } from "@x/wide";
import { serveStep } from "../../../../routes.ts";

export const fallback: RequestHandler = async ({ params: { step }, request, fetch }) => {
  if (step === "redirect") redirect(302, "/users/1");
  if (step === "not-found") error(404);
  if (step === "forbidden") error(403, "Members only");
  if (step === "range") throw new RangeError("too far");
  if (step !== "inner") return serveStep(step!, request);
  useLogger().set({ inner: (await fetch("/problem")).status });
  return fetch("/users/1");
};
