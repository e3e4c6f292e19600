import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Program } from "./programs.ts";

/** The built `wide` command. The suite builds it before its tests run. */
export const WIDE: string = fileURLToPath(new URL("../cli/dist/wide.js", import.meta.url));

interface CommandOptions {
  cwd?: string;
  input?: string | Uint8Array;
  /** What runs the file. Node by default. */
  runtime?: string[];
}

/** Starts `wide` with these arguments. */
export function startWide(args: string[], { cwd, input, runtime = ["node"] }: CommandOptions = {}): Program {
  const [command, ...flags] = runtime;
  const child = spawn(command, [...flags, WIDE, ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "1" },
    timeout: 120_000,
  });
  if (input !== undefined) child.stdin.end(input);
  const ended = new Promise<number | string>((resolve) =>
    child.on("close", (code, signal) => resolve(signal ?? code!))
  );
  const program = { child, stdout: "", stderr: "", ended };
  child.stdout.setEncoding("utf8").on("data", (text) => program.stdout += text);
  child.stderr.setEncoding("utf8").on("data", (text) => program.stderr += text);
  return program;
}

/** Runs `wide` to its end. */
export async function wide(args: string[], options?: CommandOptions): Promise<Program & { status: number | string }> {
  const program = startWide(args, options);
  return Object.assign(program, { status: await program.ended });
}

/** What `wide … --json` answers. */
// deno-lint-ignore no-explicit-any
export async function wideJson(args: string[], options?: CommandOptions): Promise<any> {
  const { stdout, stderr, status } = await wide([...args, "--json"], options);
  assert.ok(status === 0 || status === 1, stderr);
  return JSON.parse(stdout);
}
