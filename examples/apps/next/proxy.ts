import { createError, useLogger } from "@x/wide";
import { type NextProxy, type NextRequest, NextResponse } from "next/server";
import { withProxy } from "./wide.ts";

export const proxy: NextProxy = withProxy((request: NextRequest) => {
  const guard = request.nextUrl.searchParams.get("guard");
  useLogger().set({ guard });
  if (guard === "refuse") {
    throw createError({ message: "Not signed in", status: 401, why: "The guard refused", fix: "Sign in first" });
  }
  if (guard === "redirect") return NextResponse.redirect(new URL("/users/1", request.url));
});

export const config = { matcher: [{ source: "/:path*", has: [{ type: "query", key: "guard" }] }] };
