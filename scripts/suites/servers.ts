import process from "node:process";
import { install } from "../install.mjs";
import { nodeTest, projectFiles, testsIn, typeCheck } from "../runners.ts";
import type { Suite } from "../suite.ts";
import { chromium } from "../toolchains/chromium.ts";

const FOLDER = "examples/servers";

/** The integrations inside their real frameworks, and the page's log in a real browser. The conformance suite runs these applications too. */
export default {
  async check() {
    install(FOLDER);
    await typeCheck(projectFiles(`${FOLDER}/*.ts`, ":!*_test.ts"));
  },
  async test() {
    install(FOLDER);
    process.env.CHROMIUM = await chromium();
    return await nodeTest(testsIn(FOLDER));
  },
} satisfies Suite;
