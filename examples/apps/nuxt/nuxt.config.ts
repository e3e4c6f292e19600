import { configuration, options } from "../../../conformance/typescript/behaviours.ts";

export default defineNuxtConfig({
  modules: ["@x/wide/nuxt"],
  wide: { ...options, logger: configuration },

  hooks: {
    // Setting `nitro.errorHandler` would displace Nuxt's own, and the error page with it.
    "nitro:config"(config) {
      config.errorHandler = [`${import.meta.dirname}/server/error.ts`, ...[config.errorHandler ?? []].flat()];
    },
  },
  compatibilityDate: "2026-12-01",
  telemetry: false,
  devtools: { enabled: false },
  sourcemap: false,
  typescript: { tsConfig: { compilerOptions: { allowImportingTsExtensions: true } } },
});

// @ts-expect-error The module's options are typed.
defineNuxtConfig({ wide: { exclude: 1 } });
