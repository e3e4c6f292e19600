/**
 * What `npm test` and `npm run check` are made of. Each file in `suites/` is one part of the project.
 *
 * @module
 */
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { ROOT } from "./install.mjs";

/** What a test runner reported. */
export interface Tally {
  passed: number;
  failed: number;
}

/** The default export of a file in `suites/`. Each method installs what it needs, and throws if it cannot. */
export interface Suite {
  /** Runs the formatter's check, the linter and the type checker, and throws if one objects. */
  check?(): Promise<void>;
  /** Runs the tests. */
  test?(): Promise<Tally>;
}

/** Where and how a command runs. */
export interface CommandOptions {
  /** Relative to the root. */
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** Show the output only if the command fails. */
  quiet?: boolean;
}

/** Runs a command, and gives its exit status and all that it printed. */
export function execute(
  [program, ...args]: readonly string[],
  { cwd = ".", env, quiet }: CommandOptions = {},
): Promise<{ status: number | null; output: string }> {
  const child = spawn(program, args, {
    cwd: resolve(ROOT, cwd),
    env: { ...process.env, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      if (!quiet) process.stdout.write(text);
    });
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      if (quiet && status !== 0) process.stdout.write(output);
      resolve({ status, output });
    });
  });
}

/** Runs a command that must succeed, and gives what it printed. */
export async function succeed(command: readonly string[], options?: CommandOptions): Promise<string> {
  const { status, output } = await execute(command, { quiet: true, ...options });
  if (status !== 0) throw new Error(`${command.join(" ").slice(0, 200)} ended with status ${status}`);
  return output;
}

/** How a runner's last words give its counts: the first group of each expression's last match. */
export interface Summary {
  passed: RegExp;
  failed: RegExp;
}

/** Runs a test runner and reads its counts. One that fails or runs nothing counts as a failure, whatever it says. */
export async function tally(command: readonly string[], summary: Summary, options?: CommandOptions): Promise<Tally> {
  const { status, output } = await execute(command, { quiet: true, ...options });
  const count = (pattern: RegExp): number => Number([...output.matchAll(new RegExp(pattern, "gm"))].at(-1)?.[1] ?? 0);
  const passed = count(summary.passed);
  return { passed, failed: count(summary.failed) || (status === 0 && passed > 0 ? 0 : 1) };
}

/** Adds tallies up. */
export function sum(...tallies: Tally[]): Tally {
  return {
    passed: tallies.reduce((total, { passed }) => total + passed, 0),
    failed: tallies.reduce((total, { failed }) => total + failed, 0),
  };
}

const SUITES = new URL("suites/", import.meta.url);

export const suiteNames = (): string[] => readdirSync(SUITES).map((file) => file.replace(/\.ts$/, "")).sort();

export async function loadSuites(names: string[]): Promise<[name: string, suite: Suite][]> {
  const known = suiteNames();
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) {
    console.error(`There is no suite "${unknown}". Use any of: ${known.join(", ")}`);
    process.exit(2);
  }
  const load = async (name: string): Promise<Suite> => (await import(new URL(`${name}.ts`, SUITES).href)).default;
  return await Promise.all(names.map(async (name) => [name, await load(name)]));
}
