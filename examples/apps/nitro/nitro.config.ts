import { wide } from "@x/wide/nitro";
import { defineConfig } from "nitro";
import { configuration, options } from "../routes.ts";

export default defineConfig({
  modules: [wide({ ...options, logger: configuration })],
  serverDir: ".",
  errorHandler: "./error.ts",
});
