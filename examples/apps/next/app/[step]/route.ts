import { notFound, redirect } from "next/navigation";
import type { NextRequest } from "next/server";
import { serveStep } from "../../../routes.ts";
import { withWide } from "../../wide.ts";

export const GET = withWide(async (request: NextRequest, { params }: RouteContext<"/[step]">) => {
  const { step } = await params;
  if (step === "redirect") redirect("/users/1");
  if (step === "not-found") notFound();
  return step === "cookie" ? new Response(request.headers.get("cookie")) : serveStep(step, request);
});

export const POST = GET;
