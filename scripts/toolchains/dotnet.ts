/**
 * Finds the .NET SDK, and builds the port with it.
 *
 * @module
 */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "../install.mjs";
import { type CommandOptions, succeed } from "../suite.ts";

/** The port's folder. */
export const DOTNET_PORT: string = join(ROOT, "ports/dotnet");

const LEAST_SDK = 10;

/** No telemetry, output that can be read, and no compiler or build server that outlives its command. */
export const DOTNET_ENV: Readonly<Record<string, string>> = {
  DOTNET_CLI_TELEMETRY_OPTOUT: "1",
  DOTNET_CLI_UI_LANGUAGE: "en",
  DOTNET_CLI_USE_MSBUILD_SERVER: "0",
  DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE: "true",
  DOTNET_GENERATE_ASPNET_CERTIFICATE: "false",
  DOTNET_NOLOGO: "1",
  MSBUILDDISABLENODEREUSE: "1",
  UseSharedCompilation: "false",
};

/** How a `dotnet` command runs in the port's folder. */
export const IN_PORT: CommandOptions = { cwd: DOTNET_PORT, env: DOTNET_ENV };

let isFound = false;

/** Runs `dotnet`, which must succeed, and gives what it printed. Without an SDK it says what to install. */
export function dotnet(args: string[], options: CommandOptions = {}): Promise<string> {
  if (!isFound) {
    const listed = spawnSync("dotnet", ["--list-sdks"], { encoding: "utf8" }).stdout ?? "";
    isFound = listed.split("\n").some((sdk) => parseInt(sdk) >= LEAST_SDK);
    if (!isFound) throw new Error(`The .NET port needs \`dotnet\` on PATH. Install the .NET ${LEAST_SDK} SDK.`);
  }
  return succeed(["dotnet", ...args], { ...IN_PORT, ...options, env: { ...DOTNET_ENV, ...options.env } });
}

/** Builds a folder's project, or the whole solution, with the analyzers' warnings as errors. */
export async function build(project = "Wide.slnx"): Promise<void> {
  await dotnet(["build", project, "--configuration", "Release"]);
}

/** The command that runs a project which has been built. */
export function program(name: string, ...args: string[]): string[] {
  return ["dotnet", join(DOTNET_PORT, "artifacts/bin", name, "release", `${name}.dll`), ...args];
}
