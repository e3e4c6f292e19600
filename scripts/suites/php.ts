import { conformance } from "../runners.ts";
import { execute, succeed, type Suite, sum, type Tally } from "../suite.ts";
import { installLatestPhp, installPhp, PORT } from "../toolchains/php.ts";

/** Runs PHPUnit. Its last line gives the number of all tests, and then those of each kind of trouble. */
async function phpunit(command: string[]): Promise<Tally> {
  const { status, output } = await execute(command, { cwd: PORT, quiet: true });
  const summary = output.trim().split("\n").at(-1)!;
  const count = (pattern: RegExp): number => Number(pattern.exec(summary)?.[1] ?? 0);
  const failed = count(/Errors: (\d+)/) + count(/Failures: (\d+)/) + count(/Skipped: (\d+)/);
  const passed = count(/^(?:OK \(|Tests: )(\d+)/) - failed;
  return { passed, failed: failed || (status === 0 && passed > 0 ? 0 : 1) };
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
    const units = await Promise.all([phpunit(tools.phpunit), phpunit([...latest, "--exclude-group=oldest"])]);
    return sum(...units, await conformance("--port", "php", "--http"));
  },
} satisfies Suite;
