/**
 * Unpacks packages of any Debian suite into `.toolchains/`, with no change to the system. This is how the tests get
 * Go and PHP libraries on a machine that reaches Debian's mirror and not their own registries.
 *
 * @module
 */
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { ROOT } from "../install.mjs";
import { tryToLock } from "../lock.mjs";
import { succeed } from "../suite.ts";

/** The ignored folder that toolchains are put in. */
export const TOOLCHAINS: string = join(ROOT, ".toolchains");

const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";

/** The packages of one suite. */
export interface DebianSuite {
  /** Runs `apt-get` or `apt-cache` on this suite's lists, as if nothing were installed, and gives what it printed. */
  apt(program: "apt-get" | "apt-cache", ...args: string[]): Promise<string>;
  /** Downloads exactly these packages, and unpacks them all into `folder`. */
  unpack(packages: string[], folder: string): Promise<void>;
}

/** The mirror that the system itself uses. */
function mirror(): string {
  const sources = ["/etc/apt/sources.list.d/debian.sources", "/etc/apt/sources.list"].filter(existsSync)
    .map((file) => readFileSync(file, "utf8")).join("\n");
  const urls = [...sources.matchAll(/^(?:URIs:|deb(?: \[.*?\])?) +(\S+)/gm)].map(([, url]) => url);
  const url = urls.find((each) => !each.includes("security"));
  if (!url || !existsSync(KEYRING)) throw new Error("This is not a Debian system, so no package can be unpacked");
  return url;
}

/** Fetches a suite's lists, hands the suite to `use`, and removes the lists again. */
export async function withDebianSuite<Result>(
  name: string,
  use: (suite: DebianSuite) => Promise<Result>,
): Promise<Result> {
  mkdirSync(TOOLCHAINS, { recursive: true });
  const home = mkdtempSync(join(TOOLCHAINS, "apt-"));
  try {
    for (const folder of ["lists/partial", "cache/archives/partial", "none"]) {
      mkdirSync(join(home, folder), { recursive: true });
    }
    writeFileSync(join(home, "sources.list"), `deb [signed-by=${KEYRING}] ${mirror()} ${name} main\n`);
    const options = Object.entries({
      "Dir::Etc::sourcelist": join(home, "sources.list"),
      "Dir::Etc::sourceparts": join(home, "none"),
      "Dir::State::lists": join(home, "lists"),
      "Dir::Cache": join(home, "cache"),
      "Dir::State::status": "/dev/null",
      "Acquire::Retries": "3",
    }).flatMap(([option, value]) => ["-o", `${option}=${value}`]);

    await succeed(["apt-get", ...options, "update", "--error-on=any"]);
    return await use({
      apt: (program, ...args) => succeed([program, ...options, ...args]),
      async unpack(packages, folder) {
        const downloads = mkdtempSync(join(home, "debs-"));
        await succeed(["apt-get", ...options, "download", ...packages], { cwd: downloads });
        mkdirSync(folder, { recursive: true });
        for (const file of readdirSync(downloads)) await succeed(["dpkg", "-x", join(downloads, file), folder]);
      },
    });
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** Fills `.toolchains/<name>` by `fill`, unless that has been done for this `recipe`. Gives the folder. */
export async function provide(name: string, recipe: unknown, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(TOOLCHAINS, name);
  const stamp = join(folder, ".recipe");
  let unlock;
  while (!(unlock = tryToLock(folder))) await setTimeout(200);
  try {
    if (existsSync(stamp) && readFileSync(stamp, "utf8") === JSON.stringify(recipe)) return folder;
    console.error(`Setting up ${name}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await fill(folder);
    writeFileSync(stamp, JSON.stringify(recipe));
    return folder;
  } finally {
    unlock();
  }
}
