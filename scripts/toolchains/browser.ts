import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { tryToLock } from "../lock.mjs";
import { succeed } from "../suite.ts";

function onPath(names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

const APT = "/var/lib/dpkg";

function isInstalling(): boolean {
  const unlock = tryToLock(APT);
  unlock?.();
  return !unlock;
}

async function installPackage(name: string): Promise<void> {
  console.error(`Installing ${name}`);
  await succeed(["apt-get", "update"]);
  await succeed(["apt-get", "install", "--yes", "--no-install-recommends", name], {
    env: { DEBIAN_FRONTEND: "noninteractive" },
  });
}

/**
 * The browser that a variable or the PATH names. Root on Debian gets it installed: it needs too much to be unpacked.
 *
 * @param names What it may be called, first as Debian's package is.
 */
export async function browser(variable: string, names: string[]): Promise<string> {
  const found = process.env[variable] || onPath(names);
  // While apt is at work, a program can be there before all that it needs is.
  if (found && (process.env[variable] || !isInstalling())) return found;
  if (!found && (process.getuid?.() !== 0 || !existsSync("/etc/debian_version"))) {
    throw new Error(`Install one of ${names.join(", ")}, and put it on the PATH or name it in ${variable}`);
  }
  // apt refuses to run twice at once, and both lanes of the tests need a browser.
  let unlock;
  while (!(unlock = tryToLock(APT))) await setTimeout(200);
  try {
    if (!onPath(names)) await installPackage(names[0]);
  } finally {
    unlock();
  }
  return onPath(names)!;
}
