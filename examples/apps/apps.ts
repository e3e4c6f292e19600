/**
 * How each application is built and started.
 *
 * @module
 */
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Capability, Server } from "../../conformance/runner/port.ts";
import { install, ROOT } from "../../scripts/install.mjs";
import { succeed } from "../../scripts/suite.ts";
import { installNode, NODE } from "../../scripts/toolchains/node.ts";

export const FOLDER = "examples/apps";
const PACKAGES = join(ROOT, FOLDER, "node_modules");

const QUIET = { NEXT_TELEMETRY_DISABLED: "1", NUXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1" };
const LIBRARY = ["core", "schema", "integrations", "package.json", ":!*_test.ts"];

/** The command that runs one of the packages' programs. */
export const bin = (name: string, ...args: string[]): string[] => [NODE, join(PACKAGES, ".bin", name), ...args];

/** Does the work unless it has been done for these files as they are now, so that every suite shares one build. */
async function once(name: string, sources: string[], work: () => Promise<unknown>): Promise<void> {
  // Importing this runs git, which the golden cases can do without.
  const { projectFiles } = await import("../../scripts/runners.ts");
  const hash = createHash("sha256");
  for (const file of projectFiles(...sources, `${FOLDER}/package-lock.json`)) {
    hash.update(file).update(readFileSync(join(ROOT, file)));
  }
  const [stamp, digest] = [join(PACKAGES, "@x/wide/.built", name), hash.digest("hex")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  await work();
  mkdirSync(join(stamp, ".."), { recursive: true });
  writeFileSync(stamp, digest);
}

/** Installs the frameworks with their Node, and the library as npm would: a link would be bundled differently. */
export async function installPackages(): Promise<void> {
  await installNode();
  install(FOLDER);
  await once("library", LIBRARY, async () => {
    const target = join(PACKAGES, "@x/wide");
    rmSync(target, { recursive: true, force: true });
    await succeed(["node_modules/.bin/tsc", "-p", "tsconfig.build.json", "--noCheck", "--outDir", `${target}/dist`]);
    cpSync(join(ROOT, "package.json"), join(target, "package.json"));
  });
}

function app(name: string, build: string[] | undefined, command: string[], ...lacks: Capability[]): Server {
  const cwd = `${FOLDER}/${name}`;
  const sources = [...LIBRARY, cwd, `${FOLDER}/routes.ts`, "conformance/typescript/behaviours.ts"];
  return {
    name,
    cwd,
    command,
    env: { ...QUIET, HOST: "127.0.0.1", NODE_ENV: "production" },
    // An upgrade goes to the server's own listener, past every handler.
    lacks: ["upgrade", ...lacks],
    async prepare() {
      await installPackages();
      if (build) await once(name, sources, () => succeed(build, { cwd, env: QUIET }));
    },
  };
}

/** Nitro 2 and 3 both claim the name `nitro`. */
const nitroBuild = [NODE, join(PACKAGES, "nitro/dist/cli/index.mjs"), "build"];
const nitroServer = [NODE, ".output/server/index.mjs"];

/** Those that lack `interrupt` let their open requests finish on SIGTERM. */
export const APPS: Server[] = [
  app("next", bin("next", "build"), bin("next", "start", "--hostname", "127.0.0.1"), "interrupt"),
  app("nuxt", bin("nuxt", "build"), nitroServer, "interrupt"),
  app("nitro", nitroBuild, nitroServer, "interrupt"),
  app("h3", undefined, [NODE, "server.ts"]),
  app("sveltekit", bin("vite", "build"), [NODE, "dist/index.js"], "interrupt"),
  app("react-router", bin("react-router", "build"), bin("react-router-serve", "dist/server/index.js"), "interrupt"),
  app("tanstack-start", bin("vite", "build"), [NODE, "serve.js"]),
  app("orpc", undefined, [NODE, "server.ts"]),
];
