import { nodeTest, testsIn } from "../runners.ts";
import type { Suite } from "../suite.ts";

export default { test: () => nodeTest(testsIn("scripts/packaging", "examples/shop")) } satisfies Suite;
