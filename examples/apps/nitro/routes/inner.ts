import { useLogger } from "@x/wide";
import { defineHandler, serverFetch } from "nitro";

export default defineHandler(async () => {
  useLogger().set({ inner: (await serverFetch("/problem")).status });
  return await serverFetch("/users/1");
});
