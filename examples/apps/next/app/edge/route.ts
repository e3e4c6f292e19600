import { useLogger } from "@x/wide";
import { withWide } from "../../wide.ts";

export const runtime = "edge";

export const GET = withWide(async () => {
  await new Promise((resolve) => setTimeout(resolve, 1));
  useLogger().set({ runtime: "EdgeRuntime" in globalThis ? "edge" : "node" });
  return new Response("ok");
});
