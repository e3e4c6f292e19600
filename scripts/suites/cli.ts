import process from "node:process";
import { wideCommand } from "../cli.ts";
import { install } from "../install.mjs";
import { nodeTest, projectFiles, testsIn, typeCheck } from "../runners.ts";
import { succeed, type Suite } from "../suite.ts";
import { chromium } from "../toolchains/chromium.ts";
import { firefox } from "../toolchains/firefox.ts";

export default {
  async check() {
    install("cli");
    await typeCheck(projectFiles("cli/*.ts", "cli/*.mjs", ":!*_test.ts", ":!cli/*/fixtures/*", ":!cli/ui/page"));
    await succeed(["npx", "--no-install", "tsc", "--project", "cli/ui/page"]);
  },
  async test() {
    wideCommand();
    process.env.CHROMIUM = await chromium();
    process.env.FIREFOX = await firefox();
    // ClickHouse's engine is among the vendors' packages.
    install("test_support/vendors");
    return await nodeTest(testsIn("cli").filter((file) => !/^.\/cli\/(serve|parquet_store)\//.test(file)));
  },
} satisfies Suite;
