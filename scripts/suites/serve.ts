import { wideCommand } from "../cli.ts";
import { install } from "../install.mjs";
import { nodeTest, testsIn } from "../runners.ts";
import type { Suite } from "../suite.ts";

/** `wide serve` and its store. The suite `cli` checks their source. */
export default {
  test() {
    wideCommand();
    // ClickHouse's engine is among the vendors' packages.
    install("test_support/vendors");
    install("test_support/senders");
    return nodeTest(testsIn("cli/serve", "cli/parquet_store", "test_support/senders"));
  },
} satisfies Suite;
