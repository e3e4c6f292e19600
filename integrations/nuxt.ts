/**
 * The Nuxt module: `modules: ["@x/wide/nuxt"]`, with its options under `wide`.
 *
 * @module
 */
import { type NitroOptions, wide as nitroModule } from "./nitro.ts";

/** The options under `wide` in `nuxt.config.ts`. */
export type ModuleOptions = NitroOptions;

interface Import {
  from: string;
  name: string;
  as?: string;
}

interface NitroConfig {
  modules?: unknown[];
  imports?: false | { imports?: Import[] };
}

interface Nuxt {
  options: {
    wide?: ModuleOptions;
    app: { baseURL: string; buildAssetsDir: string };
    buildDir: string;
    build: { templates: object[] };
    plugins: object[];
  };
  hook(name: "nitro:config", listener: (config: NitroConfig) => void): void;
  hook(name: "imports:extend", listener: (imports: Import[]) => void): void;
}

const from = "@x/wide";

/** Nuxt has a `createError` of its own. */
const IMPORTS: Import[] = [
  ...["useLogger", "log", "withLogger", "parseError"].map((name) => ({ from, name })),
  { from, name: "createError", as: "createWideError" },
];

const PAGE_PLUGIN = `import { defineNuxtPlugin } from "#app/nuxt";
import { watchPage } from "@x/wide/nitro/runtime";

export default defineNuxtPlugin({ name: "wide", setup: watchPage });
`;

function setUp(inline: ModuleOptions | undefined, host: object): void {
  const nuxt = host as Nuxt;
  const { app, buildDir, build, plugins } = nuxt.options;
  const options = { ...nuxt.options.wide, ...inline };
  const assets = `/${app.baseURL}/${app.buildAssetsDir}/**`.replace(/\/+/g, "/");
  const module = nitroModule({ ...options, exclude: [options.exclude ?? [], assets].flat() });

  nuxt.hook("nitro:config", (config) => {
    (config.modules ??= []).push(module);
    const imports = config.imports ??= {};
    if (imports) (imports.imports ??= []).push(...IMPORTS);
  });
  nuxt.hook("imports:extend", (imports) => void imports.push(...IMPORTS));
  const filename = "wide.server.mjs";
  build.templates.push({ filename, getContents: () => PAGE_PLUGIN });
  plugins.push({ src: `${buildDir}/${filename}`, mode: "server" });
}

/** A module of Nuxt. */
export interface NuxtModule {
  (options: ModuleOptions, nuxt: object): void;
  /** Tells Nuxt where the options stand, from which it makes their type. */
  getMeta(): Promise<{ name: string; configKey: string }>;
}

/** Logs each request, and auto-imports `useLogger`, `log`, `withLogger`, `parseError` and `createWideError`. */
const module: NuxtModule = Object.assign(setUp, {
  getMeta: () => Promise.resolve({ name: "@x/wide/nuxt", configKey: "wide" }),
});

export default module;
