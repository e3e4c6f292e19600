import { nodeTest, SHARED_TESTS } from "../runners.ts";
import type { Suite } from "../suite.ts";

export default { test: () => nodeTest(SHARED_TESTS) } satisfies Suite;
