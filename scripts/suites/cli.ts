import { wideCommand } from "../cli.ts";
import { install } from "../install.mjs";
import { nodeTest, projectFiles, testsIn, typeCheck } from "../runners.ts";
import type { Suite } from "../suite.ts";

export default {
  async check() {
    install("cli");
    await typeCheck(projectFiles("cli/*.ts", "cli/*.mjs", ":!*_test.ts", ":!cli/*/fixtures/*"));
  },
  test() {
    wideCommand();
    // ClickHouse's engine is among the vendors' packages.
    install("test_support/vendors");
    return nodeTest(testsIn("cli"));
  },
} satisfies Suite;
