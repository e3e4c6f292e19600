import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { succeed } from "../suite.ts";

function onPath(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name))
  ).find(existsSync);
}

/** The browser that `CHROMIUM` or the PATH names. Root on Debian gets it installed: it needs too much to be unpacked. */
export async function chromium(): Promise<string> {
  const found = process.env.CHROMIUM || onPath();
  if (found) return found;
  if (process.getuid?.() !== 0 || !existsSync("/etc/debian_version")) {
    throw new Error("Install Chromium or Chrome, and put it on the PATH or name it in CHROMIUM");
  }
  console.error("Installing Chromium");
  await succeed(["apt-get", "update"]);
  await succeed(["apt-get", "install", "--yes", "--no-install-recommends", "chromium"], {
    env: { DEBIAN_FRONTEND: "noninteractive" },
  });
  return onPath()!;
}
