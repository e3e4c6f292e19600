import { bunTest, SHARED_TESTS, testsIn } from "../runners.ts";
import type { Suite } from "../suite.ts";

export default { test: () => bunTest([...SHARED_TESTS, ...testsIn("bun")]) } satisfies Suite;
