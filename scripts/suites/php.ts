import { relative } from "node:path";
import { startServers } from "../../test_support/clients/servers.ts";
import { ROOT } from "../install.mjs";
import { conformance, nodeTest, testsIn } from "../runners.ts";
import { execute, succeed, type Suite, sum, type Tally } from "../suite.ts";
import { installLatestPhp, installPhp, LATEST_PHP, PORT } from "../toolchains/php.ts";

/** Runs PHPUnit. Its last line gives the number of all tests, and then those of each kind of trouble. */
async function phpunit(command: string[], env: Record<string, string>): Promise<Tally> {
  const { status, output } = await execute(command, { cwd: PORT, env, quiet: true });
  const summary = output.trim().split("\n").at(-1)!;
  const count = (pattern: RegExp): number => Number(pattern.exec(summary)?.[1] ?? 0);
  const failed = count(/Errors: (\d+)/) + count(/Failures: (\d+)/) + count(/Skipped: (\d+)/);
  const passed = count(/^(?:OK \(|Tests: )(\d+)/) - failed;
  return { passed, failed: failed || (status === 0 && passed > 0 ? 0 : 1) };
}

async function withDatabases(start: (env: Record<string, string>) => Promise<Tally>[]): Promise<Tally[]> {
  const servers = await startServers(["postgres", "mysql", "valkey"]);
  try {
    return await Promise.all(start(servers.env));
  } finally {
    await servers.stop();
  }
}

export default {
  async check() {
    const { composer, phpcs } = await installPhp();
    await succeed(phpcs, { cwd: PORT });
    await succeed([...composer, "validate", "--strict", "--no-check-lock", "--no-plugins", "--no-interaction"], {
      cwd: PORT,
      env: { COMPOSER_DISABLE_NETWORK: "1" },
    });
  },
  async test() {
    const [tools, latest] = await Promise.all([installPhp(), installLatestPhp()]);
    const [units, drains] = await Promise.all([
      withDatabases((env) => [phpunit(tools.phpunit, env), phpunit([...latest, "--exclude-group=oldest"], env)]),
      nodeTest(testsIn("test_support/php")),
    ]);
    // The driver fails on any notice, so this also finds what a later PHP deprecates.
    const latestDriver = `${relative(ROOT, LATEST_PHP)} -d memory_limit=512M ports/php/conformance/driver.php`;
    const cases = await Promise.all([conformance("--port", "php", "--http"), conformance("--driver", latestDriver)]);
    return sum(...units, drains, ...cases);
  },
} satisfies Suite;
