/**
 * The pinned Deno and Bun, which importing this installs. These are the binaries themselves: what stands in
 * `node_modules/.bin` may be a wrapper, at which signals would stop.
 *
 * @module
 */
import { join } from "node:path";
import process from "node:process";
import { install, ROOT } from "./install.mjs";

install("scripts/runtimes");

const packages = join(ROOT, "scripts/runtimes/node_modules");

export const DENO: string = join(packages, "deno", process.platform === "win32" ? "deno.exe" : "deno");
export const BUN: string = join(packages, "bun/bin/bun.exe");

/** The command that runs a TypeScript file on each runtime, with every permission. */
export const RUNTIMES: Record<"deno" | "bun" | "node", string[]> = {
  deno: [DENO, "run", "--allow-all"],
  bun: [BUN],
  node: ["node", "--import", import.meta.resolve("tsx")],
};
