import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { install, ROOT } from "./install.mjs";

let isBuilt = false;

/** Builds the `wide` command, once a run, and gives the file to run. */
export function wideCommand(): string {
  install("cli");
  if (!isBuilt) execFileSync("node", [join(ROOT, "cli/build.mjs")], { stdio: ["ignore", 2, 2] });
  isBuilt = true;
  return join(ROOT, "cli/dist/wide.js");
}
