import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { Program } from "./programs.ts";

/** The built `wide` command. The suite builds it before its tests run. */
export const WIDE: string = fileURLToPath(new URL("../cli/dist/wide.js", import.meta.url));

export interface CommandOptions {
  cwd?: string;
  env?: Record<string, string>;
  input?: string | Uint8Array;
  /** What runs the file. Node by default. */
  runtime?: string[];
  /** Another copy of the command. */
  file?: string;
}

/** Starts `wide` with these arguments. */
export function startWide(
  args: string[],
  { cwd, env, input, runtime = ["node"], file = WIDE }: CommandOptions = {},
): Program {
  const [command, ...flags] = runtime;
  const child = spawn(command, [...flags, file, ...args], {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    timeout: 900_000,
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
  assert.ok(stdout && (status === 0 || status === 1), stderr);
  return JSON.parse(stdout);
}

/** A running `wide ui`. */
export interface Ui {
  program: Program;
  /** The address that it printed. */
  url: URL;
  token: string;
  /** What `/api/<question>` answers. */
  // deno-lint-ignore no-explicit-any
  ask(question: string): Promise<any>;
}

export async function startUi(args: string[], options?: CommandOptions): Promise<Ui> {
  const program = startWide(["ui", ...args], options);
  await Promise.race([once(program.child.stdout!, "data"), program.ended]);
  assert.ok(program.stdout, program.stderr);
  const url = new URL(program.stdout);
  const token = url.hash.slice(1);
  const headers = { authorization: `Bearer ${token}` };
  return {
    program,
    url,
    token,
    ask: async (question) => (await fetch(`${url.origin}/api/${question}`, { headers })).json(),
  };
}
