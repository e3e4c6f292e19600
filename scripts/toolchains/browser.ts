import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { succeed } from "../suite.ts";

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/**
 * The browser that a variable or the PATH names. Root on Debian gets it installed: it needs too much to be unpacked.
 *
 * @param names What it may be called, first as Debian's package is.
 */
export async function browser(variable: string, names: string[]): Promise<string> {
  const found = process.env[variable] || onPath(names);
  if (found) return found;
  if (process.getuid?.() !== 0 || !existsSync("/etc/debian_version")) {
    throw new Error(`Install one of ${names.join(", ")}, and put it on the PATH or name it in ${variable}`);
  }
  console.error(`Installing ${names[0]}`);
  await succeed(["apt-get", "update"]);
  await succeed(["apt-get", "install", "--yes", "--no-install-recommends", names[0]], {
    env: { DEBIAN_FRONTEND: "noninteractive" },
  });
  return onPath(names)!;
}
