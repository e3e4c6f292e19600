/**
 * What the files in `sections/` share.
 *
 * @module
 */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { ROOT } from "../scripts/install.mjs";
import { RUNTIMES } from "../scripts/runtimes.ts";
import { NODE } from "../scripts/toolchains/node.ts";

/** The default export of a file in `sections/`. A smoke run only shows that it works, in a few seconds. */
export type Section = (options: { isSmoke: boolean }) => Promise<void>;

/** The runtimes that the targets are set for. */
export const MEASURED = ["deno", "bun"] as const;
export type Runtime = (typeof MEASURED)[number];

/**
 * A section that uses this calls `installNode` first. It strips types by itself: tsx would name each closure at run
 * time, which the published build does not.
 */
const LATEST_NODE = [NODE, "--expose-gc", "--no-warnings"];

/** A folder that is removed at the exit. */
export const SCRATCH: string = mkdtempSync(join(tmpdir(), "wide-bench-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true }));
process.setMaxListeners(0);
let programs = 0;

/** A program of this folder, in production mode, with its standard output redirected to a file. */
export class Program {
  /** The file that its standard output goes to. */
  readonly output: string = join(SCRATCH, `${programs++}.ndjson`);
  readonly #child: ChildProcess;
  readonly #lines: AsyncIterator<string>;
  readonly #ended: Promise<unknown>;

  constructor(runtime: Runtime | "node", file: string, ...args: (string | number)[]) {
    const [program, ...flags] = runtime === "node" ? LATEST_NODE : RUNTIMES[runtime];
    if (runtime === "deno") flags.push("--v8-flags=--expose-gc");
    const output = openSync(this.output, "w");
    this.#child = spawn(program, [...flags, file, ...args.map(String)], {
      cwd: join(ROOT, "bench"),
      env: { PATH: process.env.PATH, HOME: process.env.HOME, NODE_ENV: "production", DO_NOT_TRACK: "1" },
      stdio: ["pipe", output, "pipe"],
      timeout: 600_000,
    });
    closeSync(output);
    process.on("exit", () => this.#child.kill());
    this.#ended = once(this.#child, "close");
    this.#lines = createInterface({ input: this.#child.stderr! })[Symbol.asyncIterator]();
  }

  get pid(): number {
    return this.#child.pid!;
  }

  /** Sends it a line, if one is given, and gives the JSON on the next line of its standard error. */
  async answer<Result>(question?: number): Promise<Result> {
    if (question !== undefined) this.#child.stdin!.write(`${question}\n`);
    const { value } = await this.#lines.next();
    try {
      return JSON.parse(value);
    } catch {
      this.#child.kill();
      throw new Error(`${this.#child.spawnargs.join(" ")} said: ${value}`);
    }
  }

  /** Ends it, lets `inspect` look at its output, and removes that. */
  async stop(inspect?: (output: string) => unknown): Promise<void> {
    this.#child.kill();
    await this.#ended;
    await inspect?.(this.output);
    rmSync(this.output);
  }
}

/** Runs a program that gives one answer. */
export async function measure<Result>(...launching: ConstructorParameters<typeof Program>): Promise<Result> {
  const program = new Program(...launching);
  return await program.answer<Result>().finally(() => program.stop());
}

/** Takes one sample of each name a round, starting further along each time, so that drift hits all alike. */
export async function interleave<Name extends string, Sample = number>(
  names: readonly Name[],
  rounds: number,
  sample: (name: Name) => Promise<Sample>,
): Promise<Record<Name, Sample[]>> {
  const samples = Object.fromEntries(names.map((name) => [name, [] as Sample[]])) as Record<Name, Sample[]>;
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      samples[name].push(await sample(name));
    }
  }
  return samples;
}

function quantile(samples: number[], fraction: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * fraction;
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

/** The median of the ratios within each round, which a machine whose speed drifts leaves the most alone. */
export function ratio(samples: number[], to: number[]): number {
  return quantile(samples.map((sample, round) => sample / to[round]), 0.5);
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

/** The median, with the quartiles. */
export function withSpread(samples: number[]): string {
  const [first, median, third] = [0.25, 0.5, 0.75].map((fraction) => whole(quantile(samples, fraction)));
  return `${median} (${first}–${third})`;
}

export function printTable(head: string[], rows: string[][]): void {
  for (const cells of [head, head.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}
