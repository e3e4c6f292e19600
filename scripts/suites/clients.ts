import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { startServers } from "../../test_support/clients/servers.ts";
import { install, ROOT } from "../install.mjs";
import { bunTest, denoTest, projectFiles, testsIn, typeCheck } from "../runners.ts";
import { succeed, type Suite, sum, tally } from "../suite.ts";
import { installNode, NODE } from "../toolchains/node.ts";

const FOLDER = "test_support/clients";

/** No package's own install script is run, since those would download binaries from outside the registry. */
async function prepare(): Promise<void> {
  install(FOLDER);
  await installNode();
  // Generating needs no schema engine, and naming any program as that keeps Prisma from fetching one.
  await succeed([NODE, "node_modules/prisma/build/index.js", "generate"], {
    cwd: FOLDER,
    env: { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: NODE },
  });
}

/** Version 12 comes with no binary. This compiles it against the headers that come with Node, unoptimized because that is several times quicker. */
async function buildBetterSqlite(): Promise<void> {
  const cwd = join(ROOT, FOLDER, "node_modules/better-sqlite3-12");
  if (existsSync(join(cwd, "build/Release/better_sqlite3.node"))) return;
  const programs = dirname((await succeed([NODE, "--print", "process.execPath"])).trim());
  const env = { PATH: programs + delimiter + process.env.PATH, npm_config_nodedir: dirname(programs) };
  await succeed(["npm", "run", "build-release"], { cwd, env: { ...env, CFLAGS: "-O0", CXXFLAGS: "-O0" } });
}

/** The watchers of `@x/wide/calls/<client>` on the real clients and servers. The clients need a later Node than wide does. */
export default {
  async check() {
    await prepare();
    await typeCheck(projectFiles(`${FOLDER}/*.ts`, ":!*_test.ts"));
  },
  async test() {
    await prepare();
    await buildBetterSqlite();
    const servers = await startServers();
    try {
      Object.assign(process.env, servers.env);
      const except = (...names: string[]): string[] =>
        testsIn(FOLDER).filter((file) => !names.some((name) => file.endsWith(`/${name}_test.ts`)));
      const node = [NODE, "--import", "tsx", "--test", "--test-reporter=spec", ...except("bun", "deno_kv")];
      return sum(
        await tally(node, { passed: /^ℹ pass (\d+)$/, failed: /^ℹ fail (\d+)$/ }),
        await denoTest("--no-check", "--unstable-kv", ...except("bun", "bundles")),
        await bunTest(except("deno_kv", "bundles")),
      );
    } finally {
      await servers.stop();
    }
  },
} satisfies Suite;
