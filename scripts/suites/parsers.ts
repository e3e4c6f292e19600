import { install } from "../install.mjs";
import { projectFiles, typeCheck } from "../runners.ts";
import { RUNTIMES } from "../runtimes.ts";
import { type Suite, tally } from "../suite.ts";

/** A short run of `npm run fuzz`. */
export default {
  async check() {
    install("cli");
    await typeCheck(projectFiles("scripts/fuzz/*.ts"));
  },
  test: () =>
    tally([...RUNTIMES.node, "scripts/fuzz/main.ts", "--runs", "200"], {
      passed: /^(\d+) passed,/,
      failed: /, (\d+) failed$/,
    }),
} satisfies Suite;
