import { readdirSync } from "node:fs";
import { join } from "node:path";
import { install, ROOT } from "../install.mjs";
import { projectFiles, typeCheck } from "../runners.ts";
import { RUNTIMES } from "../runtimes.ts";
import { execute, type Suite, sum, type Tally } from "../suite.ts";

export default {
  async check() {
    install("bench");
    await typeCheck(projectFiles("bench/*.ts"));
  },
  /** Benchmarks are not tests. This only shows that each still runs, and that its own checks of the output hold. */
  async test() {
    const tallies: Tally[] = [];
    for (const file of readdirSync(join(ROOT, "bench/sections"))) {
      const { status } = await execute([...RUNTIMES.node, "bench/main.ts", file.replace(/\.ts$/, ""), "--smoke"], {
        quiet: true,
      });
      tallies.push(status === 0 ? { passed: 1, failed: 0 } : { passed: 0, failed: 1 });
    }
    return sum(...tallies);
  },
} satisfies Suite;
