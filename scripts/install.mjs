// @ts-check
/**
 * Installs a folder's npm packages, unless that has been done for its present lock file. Run by itself it installs
 * the root's. It is JavaScript because it runs before anything that could run TypeScript is there.
 *
 * @module
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { tryToLock } from "./lock.mjs";

/** The repository's root folder. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** @param {string} folder Relative to the root. */
export function install(folder) {
  let unlock;
  while (!(unlock = tryToLock(join(ROOT, folder)))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  try {
    installAlone(folder);
  } finally {
    unlock();
  }
}

/** @param {string} folder */
function installAlone(folder) {
  const cwd = join(ROOT, folder);
  const stamp = join(cwd, "node_modules", ".installed");
  const lock = createHash("sha256").update(readFileSync(join(cwd, "package-lock.json"))).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lock) return;

  console.error(`Installing the packages of ${folder === "." ? "the project" : folder}`);
  // Its output goes to standard error, because some commands print JSON.
  const { status } = spawnSync("npm install --no-save --include=dev --no-audit --no-fund --loglevel=error", {
    cwd,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) throw new Error(`npm could not install the packages of ${cwd}`);
  writeFileSync(stamp, lock);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) install(".");
