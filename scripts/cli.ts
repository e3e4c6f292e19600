import { execFileSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { install, ROOT } from "./install.mjs";

/** Builds the `wide` command, once a run, and gives the file to run. */
export function wideCommand(): string {
  install("cli");
  if (process.env.WIDE_BUILT_IN !== ROOT) {
    execFileSync("node", [join(ROOT, "cli/build.mjs")], { stdio: ["ignore", 2, 2] });
  }
  // In the environment, so that a test which a suite starts does not build it again under another.
  process.env.WIDE_BUILT_IN = ROOT;
  return join(ROOT, "cli/dist/wide.js");
}
