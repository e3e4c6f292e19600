import { nodeTest, testsIn } from "../runners.ts";
import type { Suite } from "../suite.ts";

/** Each language's own suite checks the example's source in that language. */
export default { test: () => nodeTest(testsIn("examples/five_services")) } satisfies Suite;
