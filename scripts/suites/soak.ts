import { nodeTest, testsIn } from "../runners.ts";
import type { Suite } from "../suite.ts";

/** Only shows that the soak still runs, and that its checks can fail. `npm run soak` is the real one. */
export default { test: () => nodeTest(testsIn("scripts/soak")) } satisfies Suite;
