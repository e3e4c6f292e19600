import { readFileSync } from "node:fs";
import { checkFrameworkSamples } from "../framework_samples.ts";
import { denoTest, projectFiles } from "../runners.ts";
import { DENO } from "../runtimes.ts";
import { succeed, type Suite } from "../suite.ts";

export default {
  /** The manual's samples start servers and name vendors, so they are type-checked and not run. */
  async check() {
    const pages = ["README.md", ...projectFiles("docs/*.md")];
    await succeed([DENO, "check", "--doc-only", ...pages]);
    await checkFrameworkSamples(pages);
  },
  /** Runs the examples in doc comments. Deno takes as long over a file that has none. */
  test() {
    const sources = projectFiles(
      "core/*.ts",
      "schema/*.ts",
      "deno/*.ts",
      "bun/*.ts",
      "integrations/*.ts",
      ":!*_test.ts",
    );
    return denoTest("--doc", ...sources.filter((file) => readFileSync(file, "utf8").includes("```")));
  },
} satisfies Suite;
