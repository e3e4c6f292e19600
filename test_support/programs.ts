import { type ChildProcess, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

/** The runtime that the tests are running on, and so the programs that they start. */
export const runtime: "deno" | "bun" | "node" = "Deno" in globalThis ? "deno" : "Bun" in globalThis ? "bun" : "node";

const root = fileURLToPath(new URL("..", import.meta.url));

/** Gives a maker of empty folders, which are removed after the tests of the calling file. */
export function temporaryFolders(): () => string {
  const folders: string[] = [];
  after(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
  return () => folders[folders.push(mkdtempSync(join(tmpdir(), "wide-test-"))) - 1];
}

/** As `temporaryFolders`, with files in them, by their paths. */
export function temporaryProjects(): (files: Record<string, string | Uint8Array>) => string {
  const newFolder = temporaryFolders();
  return (files) => {
    const folder = newFolder();
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
    return folder;
  };
}

/** A program that is running, with its output so far. */
export interface Program {
  child: ChildProcess;
  stdout: string;
  stderr: string;
  /** Its exit code, or the signal that ended it. */
  ended: Promise<number | string>;
}

interface ProgramOptions {
  env?: Record<string, string>;
  /** Deno's permissions. All by default. */
  permissions?: string[];
  /** Shell words after the command, such as a redirection. */
  redirect?: string;
  /** Whether it runs on a pseudo-terminal. */
  terminal?: boolean;
}

/** Starts a module on this runtime, with a clean environment. In its source, `"~/` is the repository's root. */
export function start(source: string, options: ProgramOptions = {}): Program {
  const { env, permissions = ["-A"], redirect = "", terminal } = options;
  const folder = mkdtempSync(join(tmpdir(), "wide-program-"));
  const file = join(folder, "program.mjs");
  writeFileSync(file, source.replaceAll('"~/', `"${root}`));
  const flags = { deno: ["run", ...permissions], bun: [], node: ["--import", "tsx"] }[runtime];
  const command = `exec ${[process.execPath, ...flags, file].map((word) => `'${word}'`).join(" ")} ${redirect}`;
  const child = spawn(terminal ? "script" : "sh", terminal ? ["-qec", command, "/dev/null"] : ["-c", command], {
    cwd: root,
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const guard = setTimeout(() => child.kill("SIGKILL"), 60_000);
  const program: Program = {
    child,
    stdout: "",
    stderr: "",
    ended: new Promise((resolve) =>
      child.on("close", (code, signal) => {
        clearTimeout(guard);
        rmSync(folder, { recursive: true });
        resolve(signal ?? code!);
      })
    ),
  };
  child.stdout.setEncoding("utf8").on("data", (text) => program.stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => program.stderr += text);
  return program;
}

/** Runs a module to its end. */
export async function run(source: string, options?: ProgramOptions): Promise<Program & { status: number | string }> {
  const program = start(source, options);
  return Object.assign(program, { status: await program.ended });
}
