/**
 * Finds or installs PHP, its tools, and the libraries that the PHP port is tested with.
 *
 * @module
 */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { ROOT } from "../install.mjs";
import { succeed } from "../suite.ts";
import { type DebianSuite, provide, TOOLCHAINS, withDebianSuite } from "./debian.ts";

/** The port's folder. */
export const PORT: string = join(ROOT, "ports/php");

/** Starts the PHP that `installPhp` chose. Its path is known beforehand, so that a descriptor can name it. */
export const PHP: string = join(TOOLCHAINS, "php-launcher");

/** Starts the latest PHP, with the latest frameworks, once `installLatestPhp` has run. */
export const LATEST_PHP: string = join(TOOLCHAINS, "php-latest-launcher");

/** The commands that start the tools. */
export type Tools = Record<"composer" | "phpcs" | "phpunit", string[]>;

const VENDOR = join(PORT, "vendor");

// deno-fmt-ignore
const EXTENSIONS = [
  "ctype", "curl", "dom", "fileinfo", "iconv", "intl", "mbstring", "mysqlnd", "pdo", "pdo_mysql", "pdo_pgsql",
  "pdo_sqlite", "phar", "posix", "simplexml", "tokenizer", "xml", "xmlwriter",
];
// deno-fmt-ignore
const RUNTIME = [
  "php-cli", "php-curl", "php-fpm", "php-intl", "php-mbstring", "php-mysql", "php-pgsql", "php-sqlite3", "php-xml",
];

/** Each package, and the autoloader that it brings. */
const LIBRARIES = {
  "php-doctrine-dbal": "Doctrine/DBAL/autoload.php",
  "php-guzzlehttp-guzzle": "GuzzleHttp/autoload.php",
  "php-laravel-framework": "Illuminate/autoload.php",
  "php-monolog": "Monolog/autoload.php",
  "php-nikic-fast-route": "FastRoute/autoload.php",
  "php-predis": "Predis/autoload.php",
  "php-symfony-doctrine-messenger": "Symfony/Component/Messenger/Bridge/Doctrine/autoload.php",
  "php-symfony-framework-bundle": "Symfony/Bundle/FrameworkBundle/autoload.php",
  "php-symfony-http-client": "Symfony/Component/HttpClient/autoload.php",
  "php-symfony-messenger": "Symfony/Component/Messenger/autoload.php",
  "php-symfony-validator": "Symfony/Component/Validator/autoload.php",
  "php-symfony-yaml": "Symfony/Component/Yaml/autoload.php",
};
const LATEST_RUNTIME = "php=8.5";
const TOOLS = ["composer", "phpunit"];

const ADVICE = `Install PHP 8.2 or later with pcntl, ${EXTENSIONS.join(", ")}; install Composer; ` +
  "then run `composer install` in ports/php";

let installation: Promise<Tools> | undefined;

/** Makes `PHP` and the port's `vendor/autoload.php` work, or throws with what to install. */
export function installPhp(): Promise<Tools> {
  return installation ??= install().catch((cause: Error) => {
    throw new Error(`PHP could not be set up: ${cause.message}. ${ADVICE}`, { cause });
  });
}

async function install(): Promise<Tools> {
  const hasVendor = existsSync(join(VENDOR, "composer/installed.json"));
  const [launch, tools] = await Promise.all([
    findPhp() ?? debianProgram("usr/bin", /^php\d/),
    hasVendor ? composerTools() : unpackLibraries(),
  ]);
  writeLauncher(PHP, launch);
  return tools;
}

/** Gives the path of a program that starts Debian's `php-fpm`, with the extensions and the libraries of `PHP`. */
export async function installPhpFpm(): Promise<string> {
  await installPhp();
  const launcher = join(TOOLCHAINS, "php-fpm-launcher");
  writeLauncher(launcher, await debianProgram("usr/sbin", /^php-fpm/));
  return launcher;
}

let latestInstallation: Promise<string[]> | undefined;

/** Makes `LATEST_PHP` work: conda-forge's PHP with the libraries of Debian forky. Gives the command of its PHPUnit. */
export function installLatestPhp(): Promise<string[]> {
  return latestInstallation ??= installLatest();
}

async function installLatest(): Promise<string[]> {
  const wanted = [...Object.keys(LIBRARIES), ...TOOLS];
  const [runtime, libraries] = await Promise.all([
    provide("php-latest", [LATEST_RUNTIME, TOOLCHAINS], async (folder) => {
      if (spawnSync("micromamba", ["--version"]).error) {
        throw new Error(`Put micromamba on PATH, which will fetch ${LATEST_RUNTIME} from conda-forge.`);
      }
      const from = ["--override-channels", "--channel=conda-forge", LATEST_RUNTIME];
      await succeed(["micromamba", "create", "--yes", "--prefix", join(folder, "prefix"), ...from]);
    }),
    provide("php-latest-libraries", [wanted, TOOLCHAINS], async (folder) => {
      await unpackPortable("forky", wanted, folder);
      await relocate(folder);
      // Laravel looks for its default configuration where Composer puts it.
      symlinkSync("php/Illuminate/config", join(folder, "usr/share/config"));
    }),
  ]);
  const [share, loader] = [join(libraries, "usr/share/php"), join(libraries, "autoload.php")];
  replaceFile(loader, autoloader(share));
  // ports/php/tests/autoload.php reads the variable.
  writeLauncher(LATEST_PHP, `export PHP_AUTOLOADER=${quote(loader)}\nexec ${quote(join(runtime, "prefix/bin/php"))}`);
  return [LATEST_PHP, "-d", `include_path=${share}`, join(libraries, "usr/bin/phpunit")];
}

function writeLauncher(file: string, launch: string): void {
  replaceFile(file, `#!/bin/sh\n${launch} "$@"\n`, 0o755);
}

/** The shell words that start the PHP on `PATH`, if that is good enough. */
function findPhp(): string | undefined {
  const missing = `array_filter(${JSON.stringify([...EXTENSIONS, "pcntl"])}, fn ($name) => !extension_loaded($name))`;
  const probe = `exit(PHP_VERSION_ID >= 80200 && !${missing} ? 0 : 1);`;
  return spawnSync("php", ["-r", probe]).status === 0 ? "exec php" : undefined;
}

/** Unpacks the PHP of this system's own suite, which fits its C library. Gives the shell words that start a program of it. */
async function debianProgram(place: string, name: RegExp): Promise<string> {
  const release = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  const codename = /^VERSION_CODENAME=(\w+)/m.exec(release)?.[1] ?? "stable";
  const folder = await provide("php", [codename, RUNTIME, EXTENSIONS, TOOLCHAINS], async (folder) => {
    await withDebianSuite(codename, async (suite) => {
      const ofPhp = (await closureOf(suite, RUNTIME)).map(({ name }) => name).filter((name) => /^php\d/.test(name));
      const missing = await closureOf(suite, RUNTIME, "-o", "Dir::State::status=/var/lib/dpkg/status");
      await suite.unpack([...ofPhp, ...missing.map(({ name }) => name).filter((name) => /^lib/.test(name))], folder);
    });
    const extensions = join(folder, "usr/lib/php", entryOf(join(folder, "usr/lib/php"), /^\d{8}$/));
    const lines = [`extension_dir="${extensions}"`, "zend_extension=opcache"];
    writeFileSync(join(folder, "php.ini"), [...lines, ...EXTENSIONS.map((name) => `extension=${name}`), ""].join("\n"));
  });
  const shared = ["usr/lib", "lib"].map((name) => join(folder, name)).filter(existsSync)
    .flatMap((parent) => readdirSync(parent).filter((name) => /-linux-/.test(name)).map((name) => join(parent, name)));
  const binary = join(folder, place, entryOf(join(folder, place), name));
  // Exported, so that a test can start PHP_BINARY itself.
  return `export LD_LIBRARY_PATH=${quote(shared.join(":"))} PHPRC=${quote(folder)} PHP_INI_SCAN_DIR=\n` +
    `exec ${quote(binary)}`;
}

function composerTools(): Tools {
  const tool = (name: string): string[] => [PHP, join(VENDOR, "bin", name)];
  return { composer: ["composer"], phpcs: tool("phpcs"), phpunit: tool("phpunit") };
}

/** Unpacks Debian's builds of what `composer.json` asks for, and writes the autoloader that Composer would. */
async function unpackLibraries(): Promise<Tools> {
  const wanted = [...Object.keys(LIBRARIES), ...TOOLS];
  const folder = await provide("php-libraries", [wanted, TOOLCHAINS], async (folder) => {
    await unpackPortable("trixie", wanted, folder);
    // Trixie has no PHP_CodeSniffer.
    await withDebianSuite("bookworm", (suite) => suite.unpack(["php-codesniffer"], folder));
    await relocate(folder);
  });
  const share = join(folder, "usr/share/php");
  replaceFile(join(VENDOR, "autoload.php"), autoloader(share));
  const tool = (name: string): string[] => [PHP, "-d", `include_path=${share}`, join(folder, "usr/bin", name)];
  return { composer: tool("composer"), phpcs: tool("phpcs"), phpunit: tool("phpunit") };
}

/** Unpacks these packages of a suite, and those of their dependencies that are written in PHP. */
function unpackPortable(codename: string, wanted: string[], folder: string): Promise<void> {
  return withDebianSuite(codename, async (suite) => {
    const portable = (await closureOf(suite, wanted))
      .filter(({ name, architecture }) => architecture === "all" && /^(php|composer|jsonlint)/.test(name));
    await suite.unpack(portable.map(({ name }) => name), folder);
  });
}

/** What apt would install for these packages. */
async function closureOf(
  suite: DebianSuite,
  packages: string[],
  ...options: string[]
): Promise<{ name: string; architecture: string }[]> {
  const plan = await suite.apt("apt-get", ...options, "--simulate", "--no-install-recommends", "install", ...packages);
  return [...plan.matchAll(/^Inst (\S+) .*?\(.*\[(\w+)\]\)/gm)].map(([, name, architecture]) => ({
    name,
    architecture,
  }));
}

/** Debian's autoloaders name one another by absolute paths. */
async function relocate(folder: string): Promise<void> {
  const found = await succeed([
    "grep",
    "-rlIZ",
    "/usr/share/php",
    join(folder, "usr/share/php"),
    join(folder, "usr/bin"),
  ]);
  for (const file of found.split("\0").filter(Boolean)) {
    writeFileSync(file, readFileSync(file, "utf8").replaceAll("/usr/share/php", join(folder, "usr/share/php")));
  }
}

function autoloader(share: string): string {
  const manifest = JSON.parse(readFileSync(join(PORT, "composer.json"), "utf8"));
  const folders = {
    ...manifest["autoload-dev"]["psr-4"],
    ...manifest.autoload["psr-4"],
    // Debian does not package the two interfaces of PSR-15.
    "Psr\\Http\\Server\\": "tests/Support/Psr15/",
  };
  const literal = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const pairs = Object.entries<string>(folders).map(([prefix, path]) => `${literal(prefix)} => ${literal(path)}`);
  const files = [
    ...Object.values(LIBRARIES).map((file) => join(share, file)),
    ...manifest.autoload.files.map((file: string) => join(PORT, file)),
  ];
  return `<?php
// Written by scripts/toolchains/php.ts. \`composer install\` replaces it.
set_include_path(${literal(share)});
${files.map((file) => `require_once ${literal(file)};`).join("\n")}
// Symfony asks Composer which packages are for development only.
require_once ${literal(join(share, "Composer/InstalledVersions.php"))};
Composer\\InstalledVersions::reload(['root' => ['name' => ${literal(manifest.name)}], 'versions' => []]);
spl_autoload_register(static function (string $class): void {
    foreach ([${pairs.join(", ")}] as $prefix => $path) {
        $file = ${literal(PORT)} . "/$path" . strtr(substr($class, strlen($prefix)), '\\\\', '/') . '.php';
        if (str_starts_with($class, $prefix) && is_file($file)) {
            require $file;
            return;
        }
    }
}, prepend: true);
`;
}

function entryOf(folder: string, pattern: RegExp): string {
  const name = readdirSync(folder).find((each) => pattern.test(each));
  if (!name) throw new Error(`${folder} holds nothing like ${pattern}`);
  return name;
}

function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Writes in one step, because another run may be using the file. */
function replaceFile(file: string, text: string, mode = 0o644): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, text, { mode });
  renameSync(`${file}.${process.pid}`, file);
}
