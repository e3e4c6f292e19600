import { mkdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { succeed } from "../../scripts/suite.ts";
import { installLatestPhp, installPhp, LATEST_PHP, PHP } from "../../scripts/toolchains/php.ts";
import type { Port, Server } from "../runner/port.ts";

const cwd = "ports/php/conformance";

/** Where the frameworks keep their configuration and caches during one run. */
const APPLICATIONS = join(tmpdir(), `wide-php-${process.pid}`);

/** An application on PHP's built-in server, which starts each request afresh, as PHP-FPM does. */
function served(name: string, script: string, php: string): Server {
  const env = { APP_FOLDER: join(APPLICATIONS, name) };
  const settings = ["-d", "display_errors=0", "-d", "output_buffering=0", "-d", "opcache.file_update_protection=0"];
  return {
    name,
    runtime: "php",
    command: [php, ...settings, "-q", "-S", "127.0.0.1:$PORT", script],
    cwd,
    env: { ...env, PHP_CLI_SERVER_WORKERS: "4" },
    async prepare() {
      if (php === LATEST_PHP) await installLatestPhp();
      mkdirSync(env.APP_FOLDER);
      // Run as a script, a framework's front controller lays its application out.
      if (name !== "psr15") await succeed([php, script], { cwd, env });
    },
    // The connection belongs to the web server. A script learns that the client left only from a write that fails.
    lacks: ["cut-connection", "early-disconnect", "keep-alive", "upgrade"],
  };
}

export default {
  async prepare() {
    await installPhp();
    mkdirSync(APPLICATIONS, { mode: 0o700 });
    process.on("exit", () => rmSync(APPLICATIONS, { recursive: true, force: true }));
  },
  drivers: [{ name: "php", command: [PHP, "-d", "memory_limit=512M", "driver.php"], cwd }],
  servers: [
    served("psr15", "psr15.php", PHP),
    served("laravel", "laravel.php", PHP),
    served("symfony", "symfony.php", PHP),
    served("laravel13", "laravel.php", LATEST_PHP),
    served("symfony7", "symfony.php", LATEST_PHP),
  ],
} satisfies Port;
