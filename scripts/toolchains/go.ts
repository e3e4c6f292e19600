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
import { provide, TOOLCHAINS, withDebianSuite } from "./debian.ts";

/** The port's folder. */
export const PORT: string = join(ROOT, "ports/go");

const IS_DEBIAN = existsSync("/etc/debian_version") && existsSync("/usr/share/keyrings/debian-archive-keyring.gpg");

/** A Go release, and the libraries of the Debian suite that holds it. */
interface Generation {
  /** Its folder in `.toolchains`. */
  name: string;
  suite: string;
  minor: number;
  /** Debian's packages, with all that the port's imports lead to. Their declared dependencies are ten times the size. */
  packages: string[];
  /** The port's modules that it builds, by their folders. */
  modules: string[];
}

const library = (name: string): string => `golang-${name}-dev`;
const SHARED_LIBRARIES = [
  "github-andybalholm-brotli",
  "github-go-chi-chi",
  "github-klauspost-compress",
  "github-mattn-go-colorable",
  "github-mattn-go-isatty",
  "github-rs-zerolog",
  "github-valyala-bytebufferpool",
  "github-valyala-fasthttp",
  "go.uber-multierr",
  "go.uber-zap",
  "golang-x-sys",
];
/** Debian's libraries import these by their folders, which are not their modules' names. */
const FORMER_PATHS = ["gopkg.in/yaml.v2", "github.com/cespare/xxhash"];
const LINTER = "go-staticcheck";

/** The oldest Go that the port claims, and those libraries of which the current generation has a later version. */
export const OLDEST: Generation = {
  name: "go-oldest",
  suite: "trixie",
  minor: 24,
  packages: [...SHARED_LIBRARIES, "github-cespare-xxhash", "go.uber-atomic"].map(library),
  modules: [".", "./widechi", "./widefasthttp", "./widezap", "./widezerolog"],
};

const CURRENT: Generation = {
  name: "go",
  suite: "forky",
  // The suite has 1.27 too, but its staticcheck cannot read what that compiles.
  minor: 26,
  packages: [
    LINTER,
    ...[
      ...SHARED_LIBRARIES,
      "github-cespare-xxhash-v2",
      "github-clipperhouse-uax29",
      "github-fxamacker-cbor",
      "github-gabriel-vasile-mimetype",
      "github-gin-contrib-sse",
      "github-gin-gonic-gin",
      "github-go-playground-locales",
      "github-go-playground-universal-translator",
      "github-go-playground-validator-v10",
      "github-gofiber-fiber",
      "github-gofiber-fiber-v2",
      "github-gofiber-schema",
      "github-gofiber-utils",
      "github-golang-protobuf-1-5",
      "github-google-uuid",
      "github-jackc-pgpassfile",
      "github-jackc-pgservicefile",
      "github-jackc-pgx-v5",
      "github-jackc-puddle-v2",
      "github-labstack-echo",
      "github-labstack-gommon",
      "github-leodido-go-urn",
      "github-lib-pq",
      "github-mattn-go-runewidth",
      "github-pelletier-go-toml.v2",
      "github-philhofer-fwd",
      "github-tinylib-msgp",
      "github-valyala-fasttemplate",
      "github-x448-float16",
      "golang-x-crypto",
      "golang-x-net",
      "golang-x-sync",
      "golang-x-text",
      "google-genproto",
      "google-grpc",
      "google-protobuf",
      "gopkg-yaml.v2",
      "opentelemetry-proto",
    ].map(library),
  ],
  modules: [
    ".",
    "../../examples/five_services/stock",
    ...readdirSync(PORT).filter((name) => existsSync(join(PORT, name, "go.mod"))).map((name) => `./${name}`),
  ],
};

/** A Go toolchain, with the libraries that some of the port's modules require. */
export interface Go {
  /** The paths of the programs. */
  go: string;
  gofmt: string;
  /** What they must be run with. */
  env: Record<string, string>;
  /** Patterns for the packages of those modules, from the folder `PORT`. */
  packages: string[];
  /** Whether the race detector can be built, which needs a C compiler on Linux. */
  hasRace: boolean;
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

/** The machine's own Go, if that serves for this generation. */
async function installedRoot(generation: Generation): Promise<string | undefined> {
  const go = onPath("go");
  const minor = Number(go && /^go1\.(\d+)/.exec(await askGo(go, "GOVERSION"))?.[1]);
  // Where no other Go can be unpacked, a later one stands in.
  const fits = IS_DEBIAN ? minor === generation.minor : minor >= generation.minor;
  return go && fits ? await askGo(go, "GOROOT") : undefined;
}

/**
 * Makes Debian's one version of each library stand in for whichever is required. Gives the lines for `go.work`.
 * Their own requirements go, since they name versions and test libraries that Debian does not hold.
 */
function adoptLibraries(folder: string, minor: number): string[] {
  const source = join(folder, "usr/share/gocode/src");
  const replaced = new Map<string, string>();
  const visit = (path: string): void => {
    const entries = readdirSync(join(source, path), { withFileTypes: true });
    const manifest = join(source, path, "go.mod");
    const isRepository = /^github\.com\/[^/]+\/[^/]+$/.test(path) && !entries.some(({ name }) => /^v\d+$/.test(name));
    if (existsSync(manifest) || isRepository) {
      const text = existsSync(manifest) ? readFileSync(manifest, "utf8") : "";
      const name = /^module "?([^"\s]+)/m.exec(text)?.[1] ?? path;
      writeFileSync(manifest, `module ${name}\n\ngo ${/^go (\S+)/m.exec(text)?.[1] ?? "1.16"}\n`);
      replaced.set(name, path);
    }
    for (const entry of entries) {
      if (entry.isDirectory() && !/^_|^testdata$/.test(entry.name)) visit(join(path, entry.name));
    }
  };
  visit("");
  for (const path of FORMER_PATHS) if (existsSync(join(source, path, "go.mod"))) replaced.set(path, path);
  const required = [...replaced.keys()].map((name) => `require ${name} v${/[/.]v(\d+)$/.exec(name)?.[1] ?? 0}.0.0\n`);
  mkdirSync(join(folder, "libraries"));
  writeFileSync(join(folder, "libraries/go.mod"), `module libraries\n\ngo 1.${minor}\n\n${required.join("")}`);
  return [
    "use ./libraries",
    ...[...replaced].map(([name, path]) => `replace ${name} => ./usr/share/gocode/src/${path}`),
  ];
}

/** Unpacks what is missing. Gives the folder, or nothing where the system is not Debian. */
async function unpack(
  { name, suite, minor, packages }: Generation,
  needsCompiler: boolean,
): Promise<string | undefined> {
  if (!IS_DEBIAN) return;
  const all = [...packages, ...needsCompiler ? [`golang-1.${minor}-go`, `golang-1.${minor}-src`] : []];
  return await provide(name, [suite, all], (folder) =>
    withDebianSuite(suite, async (debian) => {
      await debian.unpack(all, folder);
      writeFileSync(join(folder, "libraries.work"), adoptLibraries(folder, minor).join("\n"));
    }));
}

async function setUp(generation: Generation): Promise<Go> {
  const { name, minor, modules } = generation;
  const installed = await installedRoot(generation);
  const unpacked = await unpack(generation, !installed);
  const root = installed ?? (unpacked && join(unpacked, `usr/lib/go-1.${minor}`));
  if (!root) throw new Error(`Install Go 1.${CURRENT.minor} or later, and put it on PATH`);

  // Without Debian's libraries, Go fetches the versions that the modules require.
  const folder = unpacked ?? join(TOOLCHAINS, name);
  const workspace = [
    `go 1.${minor}`,
    ...modules.map((module) => `use ${JSON.stringify(join(PORT, module))}`),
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
  return { go, gofmt: join(root, "bin/gofmt"), env, packages: modules.map((module) => `${module}/...`), hasRace };
}

const toolchains = new Map<Generation, Promise<Go>>();

/** Gives a good enough Go from PATH, or else Debian's. Throws, saying what to install, if there is neither. */
export function findGo(generation: Generation = CURRENT): Promise<Go> {
  if (!toolchains.has(generation)) toolchains.set(generation, setUp(generation));
  return toolchains.get(generation)!;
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
