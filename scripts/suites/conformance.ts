import { conformance, nodeTest, testsIn } from "../runners.ts";
import { type Suite, sum } from "../suite.ts";

export default {
  test: async () =>
    sum(
      await nodeTest(testsIn("conformance")),
      await conformance("--port", "ts", "--http"),
      // With no port named, all of them must agree.
      await conformance("--fuzz", "300", "--seed", "1"),
    ),
} satisfies Suite;
