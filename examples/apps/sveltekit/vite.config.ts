import adapter from "@sveltejs/adapter-node";
import { sveltekit } from "@sveltejs/kit/vite";
import { wide } from "@x/wide/vite";
import { defineConfig } from "vite";
import { configuration } from "../routes.ts";

export default defineConfig({
  plugins: [
    wide({ server: configuration, strip: ["debug"] }),
    sveltekit({
      adapter: adapter({ out: "dist" }),
      // Only for the conformance runner, which posts text with no origin. Leave this out of your own application.
      csrf: { trustedOrigins: ["*"] },
    }),
  ],
});
