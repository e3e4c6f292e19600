import { startServers } from "../../test_support/clients/servers.ts";
import { conformance, nodeTest } from "../runners.ts";
import { DENO } from "../runtimes.ts";
import { succeed, type Suite, sum, tally } from "../suite.ts";
import { build, dotnet, IN_PORT } from "../toolchains/dotnet.ts";

const INSTALL_TEST = "ports/dotnet/tests/install_test.ts";

export default {
  async check() {
    await build();
    await dotnet(["format", "Wide.slnx", "--no-restore", "--verify-no-changes"]);
    // The root's configuration leaves the ports out.
    await succeed([DENO, "fmt", "--no-config", "--line-width=120", "--check", INSTALL_TEST]);
    await succeed([DENO, "lint", "--no-config", INSTALL_TEST]);
  },
  async test() {
    await build();
    const xunit = ["dotnet", "test", "tests", "--configuration", "Release", "--no-build"];
    const database = await startServers(["postgres"]);
    const options = { ...IN_PORT, env: { ...IN_PORT.env, ...database.env } };
    return sum(
      await tally(xunit, { passed: /, Passed: +(\d+)/, failed: /- Failed: +(\d+)/ }, options).finally(database.stop),
      await nodeTest([INSTALL_TEST]),
      await conformance("--port", "dotnet", "--http"),
    );
  },
} satisfies Suite;
