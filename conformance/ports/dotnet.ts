import { build, program } from "../../scripts/toolchains/dotnet.ts";
import type { Port } from "../runner/port.ts";

const command = (mode: string): string[] => program("Wide.Conformance", mode);

export default {
  prepare: () => build("conformance"),
  drivers: [{ name: "dotnet", command: command("driver") }],
  servers: [
    { name: "minimal-apis", runtime: "dotnet", command: command("minimal"), cwd: "ports/dotnet/conformance" },
    { name: "controllers", runtime: "dotnet", command: command("controllers"), cwd: "ports/dotnet/conformance" },
  ],
} satisfies Port;
