/**
 * Finds or installs the Node that the example applications run on. Their frameworks need a newer one than wide does.
 *
 * @module
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { succeed } from "../suite.ts";
import { provide, TOOLCHAINS } from "./debian.ts";

const [MAJOR, LEAST_MINOR] = [24, 15];
const PACKAGE = `nodejs>=${MAJOR}.${LEAST_MINOR},<${MAJOR + 1}`;

/** The Node that `installNode` chose. Its path is known beforehand, so that a descriptor can name it. */
export const NODE: string = join(TOOLCHAINS, "node/prefix/bin/node");

/** The path of the Node on `PATH`, if that is new enough. This script itself may be running on Deno or Bun. */
function findNode(): string | undefined {
  const { stdout } = spawnSync("node", ["--print", "`${process.version} ${process.execPath}`"], { encoding: "utf8" });
  const [, major, minor, path] = /^v(\d+)\.(\d+)\S* (.+)/.exec(stdout ?? "") ?? [];
  return (Number(major) - MAJOR || Number(minor) - LEAST_MINOR) >= 0 && path ? path : undefined;
}

async function fetchNode(folder: string): Promise<void> {
  if (spawnSync("micromamba", ["--version"]).error) {
    throw new Error(
      `The example applications need Node ${MAJOR}.${LEAST_MINOR} or later. ` +
        "Put that on PATH, or else micromamba, which will fetch it from conda-forge.",
    );
  }
  const places = ["--root-prefix", join(folder, "cache"), "--prefix", join(folder, "prefix")];
  await succeed(["micromamba", "create", "--yes", ...places, "--override-channels", "--channel=conda-forge", PACKAGE]);
}

let installation: Promise<unknown> | undefined;

/** Makes `NODE` work, or throws with what to install. */
export async function installNode(): Promise<void> {
  if (!installation) {
    const own = findNode();
    installation = provide("node", [own ?? PACKAGE, TOOLCHAINS], async (folder) => {
      if (!own) return await fetchNode(folder);
      mkdirSync(join(NODE, ".."), { recursive: true });
      symlinkSync(own, NODE);
    });
  }
  await installation;
}
