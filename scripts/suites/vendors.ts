import { install } from "../install.mjs";
import { nodeTest, projectFiles, testsIn, typeCheck } from "../runners.ts";
import type { Suite } from "../suite.ts";

const FOLDER = "test_support/vendors";

/** The drains against the vendors' own clients and decoders, and the real ClickHouse engine. */
export default {
  async check() {
    install(FOLDER);
    await typeCheck(projectFiles(`${FOLDER}/*.ts`, ":!*_test.ts"));
  },
  test() {
    install(FOLDER);
    return nodeTest(testsIn(FOLDER));
  },
} satisfies Suite;
