/**
 * What the files in `sections/` share.
 *
 * @module
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { ROOT } from "../scripts/install.mjs";
import { RUNTIMES } from "../scripts/runtimes.ts";

/** The default export of a file in `sections/`. A smoke run only shows that it works, in a few seconds. */
export type Section = (options: { isSmoke: boolean }) => Promise<void>;

/** The runtimes that the targets are set for. */
export const MEASURED = ["deno", "bun"] as const;
export type Runtime = (typeof MEASURED)[number];

/** A file for a program's standard output. It is removed at the exit. */
export const OUTPUT: string = join(mkdtempSync(join(tmpdir(), "wide-bench-")), "out.ndjson");
process.on("exit", () => rmSync(join(OUTPUT, ".."), { recursive: true }));

/** Starts a program of this folder in production mode, with its standard output redirected to `OUTPUT`. */
export function launch(runtime: Runtime, file: string, args: (string | number)[]): ReturnType<typeof spawn> {
  const [program, ...flags] = RUNTIMES[runtime];
  if (runtime === "deno") flags.push("--v8-flags=--expose-gc");
  const output = openSync(OUTPUT, "w");
  const child = spawn(program, [...flags, file, ...args.map(String)], {
    cwd: join(ROOT, "bench"),
    env: { PATH: process.env.PATH, HOME: process.env.HOME, NODE_ENV: "production", DO_NOT_TRACK: "1" },
    stdio: ["ignore", output, "pipe"],
    timeout: 300_000,
  });
  closeSync(output);
  return child;
}

/** Runs a program to its end, and gives the JSON on the last line of its standard error. */
export async function measure<Result>(...launching: Parameters<typeof launch>): Promise<Result> {
  const child = launch(...launching);
  let said = "";
  child.stderr!.on("data", (chunk) => said += chunk);
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${launching.flat().join(" ")} failed:\n${said}`);
  return JSON.parse(said.trim().split("\n").at(-1)!);
}

/** Takes one sample of each name a round, starting further along each time, so that drift hits all alike. */
export async function interleave<Name extends string>(
  names: readonly Name[],
  rounds: number,
  sample: (name: Name) => Promise<number>,
): Promise<Record<Name, number[]>> {
  const samples = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Name, number[]>;
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      samples[name].push(await sample(name));
    }
  }
  return samples;
}

export function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

/** The median, with the least and the greatest sample. */
export function withSpread(samples: number[]): string {
  return `${whole(median(samples))} (${whole(Math.min(...samples))}–${whole(Math.max(...samples))})`;
}

export function printTable(head: string[], rows: string[][]): void {
  for (const cells of [head, head.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}
