// @ts-check
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";

/**
 * Keeps two test processes from installing into one folder at once. Gives the function that lets go of it, or nothing
 * while another holds it.
 *
 * @param {string} folder
 * @returns {(() => void) | undefined}
 */
export function tryToLock(folder) {
  const path = join(tmpdir(), `wide-lock-${createHash("sha256").update(folder).digest("hex").slice(0, 16)}`);
  try {
    writeFileSync(path, `${process.pid}`, { flag: "wx" });
    return () => rmSync(path, { force: true });
  } catch (error) {
    if (Object(error).code !== "EEXIST") throw error;
  }
  try {
    // Signal 0 only asks whether the holder is still there.
    process.kill(Number(readFileSync(path, "utf8")), 0);
  } catch (error) {
    if (Object(error).code === "ESRCH") rmSync(path, { force: true });
  }
}
