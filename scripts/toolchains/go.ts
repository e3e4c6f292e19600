/**
 * Finds or installs Go, staticcheck and the libraries that the Go port's modules require.
 *
 * @module
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
import { ROOT } from "../install.mjs";
import { execute, succeed } from "../suite.ts";
import { type DebianSuite, provide, TOOLCHAINS, withDebianSuite } from "./debian.ts";

/** The port's folder. */
export const PORT: string = join(ROOT, "ports/go");

const LEAST_MINOR = 24;
const SUITE = "trixie";
const COMPILER = ["golang-1.24-go", "golang-1.24-src"];
const LINTER = "go-staticcheck";
const LIBRARIES = [
  "golang-github-gin-gonic-gin-dev",
  "golang-github-go-chi-chi-dev",
  "golang-github-labstack-echo-dev",
  "golang-github-rs-zerolog-dev",
  "golang-github-valyala-fasthttp-dev",
  "golang-go.uber-zap-dev",
];
/** Debian's patches import these without their major version. */
const IMPORTED_BY_FOLDER = ["github.com/cespare/xxhash"];

/** A Go toolchain that can build every module of the port. */
export interface Go {
  /** The paths of the programs. */
  go: string;
  gofmt: string;
  /** What they must be run with. */
  env: Record<string, string>;
  /** Patterns for all the port's packages, from the folder `PORT`. */
  packages: string[];
  /** Whether the race detector can be built, which needs a C compiler on Linux. */
  hasRace: boolean;
}

/** The port's modules and its example, by their folders. */
function modules(): string[] {
  return [
    ".",
    "../../examples/five_services/stock",
    ...readdirSync(PORT).filter((name) => existsSync(join(PORT, name, "go.mod"))).map((name) => `./${name}`),
  ];
}

/** Finds a program of the machine's own. What was unpacked does not count, since it may be replaced. */
function onPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.startsWith(TOOLCHAINS));
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

async function askGo(go: string, variable: string, env = {}): Promise<string> {
  const { output } = await execute([go, "env", variable], { quiet: true, env: { GOTOOLCHAIN: "local", ...env } });
  return output.trim();
}

async function installedRoot(): Promise<string | undefined> {
  const go = onPath("go");
  const minor = go && /^go1\.(\d+)/.exec(await askGo(go, "GOVERSION"))?.[1];
  return go && Number(minor) >= LEAST_MINOR ? await askGo(go, "GOROOT") : undefined;
}

/** The libraries with the Go source that they depend on, and none of the C libraries that their tests use. */
async function withDependencies(suite: DebianSuite): Promise<string[]> {
  const plan = await suite.apt("apt-get", "install", "--simulate", "--no-install-recommends", ...LIBRARIES);
  return [...plan.matchAll(/^Inst (golang-\S+)/gm)].map(([, name]) => name);
}

/**
 * Makes Debian's one version of each library stand in for whichever is required. Gives the lines for `go.work`.
 * Their own requirements go, since they name versions and test libraries that Debian does not hold.
 */
function adoptLibraries(folder: string): string[] {
  const source = join(folder, "usr/share/gocode/src");
  const replaced = new Map<string, string>();
  const visit = (path: string): void => {
    const entries = readdirSync(join(source, path), { withFileTypes: true });
    const manifest = join(source, path, "go.mod");
    const isRepository = /^github\.com\/[^/]+\/[^/]+$/.test(path) && !entries.some(({ name }) => /^v\d+$/.test(name));
    if (!existsSync(manifest) && !isRepository) {
      return entries.filter((entry) => entry.isDirectory()).forEach(({ name }) => visit(join(path, name)));
    }
    const text = existsSync(manifest) ? readFileSync(manifest, "utf8") : "";
    const name = IMPORTED_BY_FOLDER.includes(path) ? path : /^module "?([^"\s]+)/m.exec(text)?.[1] ?? path;
    writeFileSync(manifest, `module ${name}\n\ngo ${/^go (\S+)/m.exec(text)?.[1] ?? "1.16"}\n`);
    replaced.set(name, path);
  };
  visit("");
  const required = [...replaced.keys()].map((name) => `require ${name} v${/[/.]v(\d+)$/.exec(name)?.[1] ?? 0}.0.0\n`);
  mkdirSync(join(folder, "libraries"));
  writeFileSync(join(folder, "libraries/go.mod"), `module libraries\n\ngo 1.${LEAST_MINOR}\n\n${required.join("")}`);
  return [
    "use ./libraries",
    ...[...replaced].map(([name, path]) => `replace ${name} => ./usr/share/gocode/src/${path}`),
  ];
}

/** Unpacks what is missing. Gives the folder, or nothing where the system is not Debian. */
async function unpack(needsCompiler: boolean): Promise<string | undefined> {
  if (!existsSync("/etc/debian_version") || !existsSync("/usr/share/keyrings/debian-archive-keyring.gpg")) return;
  const tools = [LINTER, ...needsCompiler ? COMPILER : []];
  return await provide(
    "go",
    [SUITE, tools, LIBRARIES, IMPORTED_BY_FOLDER],
    (folder) =>
      withDebianSuite(SUITE, async (suite) => {
        await suite.unpack([...tools, ...await withDependencies(suite)], folder);
        writeFileSync(join(folder, "libraries.work"), adoptLibraries(folder).join("\n"));
      }),
  );
}

async function setUp(): Promise<Go> {
  const installed = await installedRoot();
  const unpacked = await unpack(!installed);
  const root = installed ?? (unpacked && join(unpacked, `usr/lib/go-1.${LEAST_MINOR}`));
  if (!root) throw new Error(`Install Go 1.${LEAST_MINOR} or later, and put it on PATH`);

  // Without Debian's libraries, Go fetches the versions that the modules require.
  const folder = unpacked ?? join(TOOLCHAINS, "go");
  const workspace = [
    `go 1.${LEAST_MINOR}`,
    ...modules().map((module) => `use ${JSON.stringify(join(PORT, module))}`),
    unpacked ? readFileSync(join(unpacked, "libraries.work"), "utf8") : "",
  ].join("\n");
  const work = join(folder, "go.work");
  mkdirSync(folder, { recursive: true });
  if (!existsSync(work) || readFileSync(work, "utf8") !== workspace) writeFileSync(work, workspace);

  const go = join(root, "bin/go");
  const env = {
    PATH: [dirname(go), process.env.PATH].join(delimiter),
    GOROOT: root,
    GOWORK: work,
    GOTOOLCHAIN: "local",
    // Nothing here uses gin's MessagePack codec, which is the slowest package to compile.
    GOFLAGS: "-buildvcs=false -tags=nomsgpack",
    ...unpacked && { GOPROXY: "off" },
  };
  const hasRace = process.platform === "darwin" || await askGo(go, "CGO_ENABLED", env) === "1";
  return { go, gofmt: join(root, "bin/gofmt"), env, packages: modules().map((module) => `${module}/...`), hasRace };
}

let toolchain: Promise<Go> | undefined;

/** Gives a good enough Go from PATH, or else Debian's. Throws, saying what to install, if there is neither. */
export function findGo(): Promise<Go> {
  return toolchain ??= setUp();
}

/** Gives the path of staticcheck. */
export async function findStaticcheck(): Promise<string> {
  await findGo();
  const found = onPath("staticcheck") ?? [join(TOOLCHAINS, "go/usr/bin", LINTER)].find(existsSync);
  if (!found) throw new Error("Install staticcheck: go install honnef.co/go/tools/cmd/staticcheck@latest");
  return found;
}

/** The folder for the programs that are built. */
export const GO_PROGRAMS: string = join(TOOLCHAINS, "go-bin");

/** Runs a command of `go` in the port's folder, and gives what it printed. */
export async function runGo(...args: string[]): Promise<string> {
  const { go, env } = await findGo();
  mkdirSync(GO_PROGRAMS, { recursive: true });
  return await succeed([go, ...args], { cwd: PORT, env });
}

/** Builds programs into `GO_PROGRAMS`. With the race detector where there is one, as the tests compile every package. */
export async function buildGo(...packages: string[]): Promise<void> {
  await runGo("build", ...(await findGo()).hasRace ? ["-race"] : [], "-o", `${GO_PROGRAMS}/`, ...packages);
}
