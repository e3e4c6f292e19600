/**
 * Runs all suites in two processes at once, since most of them keep only one core busy.
 *
 * @module
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { createInterface } from "node:readline";
import { ROOT } from "./install.mjs";
import { RUNTIMES } from "./runtimes.ts";
import { suiteNames } from "./suite.ts";

/** These build the same applications, ports or packages, and so must take turns. */
const SHARING_BUILDS = ["apps", "bench", "conformance", "dotnet", "five_services", "go", "packages", "php"];

/** Runs a script once for each lane, shows it each line that those print, and says whether both succeeded. */
export async function inLanes(script: string, onLine: (line: string) => void): Promise<boolean> {
  const lanes = [SHARING_BUILDS, suiteNames().filter((name) => !SHARING_BUILDS.includes(name))];
  const [program, ...flags] = RUNTIMES.node;
  const statuses = await Promise.all(lanes.map(async (names) => {
    const child = spawn(program, [...flags, script, ...names], { cwd: ROOT, stdio: ["ignore", "pipe", "inherit"] });
    process.on("exit", () => child.kill());
    createInterface({ input: child.stdout }).on("line", onLine);
    return (await once(child, "close"))[0];
  }));
  return statuses.every((status) => status === 0);
}
