import { Buffer } from "node:buffer";
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { resolve } from "node:path";
import process from "node:process";
import { ROOT, type Target } from "./port.ts";
import { excerpt } from "./show.ts";

/** How a process ended. */
export interface Ending {
  code: number | null;
  signal: string | null;
  /** Completes a sentence that starts with "the driver" or "the server". */
  description: string;
}

/** The variables of section 13, and those from which a platform takes an application's name and version. */
// deno-fmt-ignore
const CONFIGURING = new Set([
  "OTEL_SERVICE_NAME", "SERVICE_NAME", "K_SERVICE", "FLY_APP_NAME", "AWS_LAMBDA_FUNCTION_NAME",
  "APP_ENV", "NODE_ENV", "ASPNETCORE_ENVIRONMENT", "DOTNET_ENVIRONMENT",
  "SERVICE_VERSION", "APP_VERSION", "npm_package_name", "npm_package_version",
  "GIT_COMMIT", "COMMIT_SHA", "GITHUB_SHA", "VERCEL_GIT_COMMIT_SHA",
  "AWS_REGION", "FLY_REGION", "VERCEL_REGION", "DENO_REGION", "LOG_LEVEL",
]);

/** A server that sees one of these may not behave as in production: Nitro's then ends at once on SIGTERM. */
const TESTING = new Set(["CI", "TEST"]);

const LINE_FEED = 0x0a;
const LONGEST_LINE = 64 * 1024 * 1024;
const DIAGNOSTIC_LINES = 8;
const PIPE_GRACE_MS = 2000;

const running = new Set<Child>();
process.on("exit", () => running.forEach((child) => child.signal("SIGKILL")));

/** A driver or a server, in a process group of its own, so that a signal reaches it behind any shell or wrapper. */
export class Child {
  /** Settles once the process has ended and all its output has been handed over. */
  readonly ended: Promise<Ending>;
  readonly #process: ChildProcessWithoutNullStreams;
  readonly #onLine: (line: Uint8Array) => void;
  #partial: Buffer[] = [];
  #partialBytes = 0;
  #stderr = "";

  /** Starts the target. `onLine` gets each line of its standard output, with the `\n` if it had one. */
  constructor(target: Target, onLine: (line: Uint8Array) => void) {
    const inherited = Object.entries(process.env).filter(([name]) =>
      !name.startsWith("WIDE_") && !CONFIGURING.has(name) && !TESTING.has(name)
    );
    const [program, ...args] = target.command;
    this.#onLine = onLine;
    this.#process = spawn(program, args, {
      cwd: resolve(ROOT, target.cwd ?? "."),
      env: { ...Object.fromEntries(inherited), NO_COLOR: "1", ...target.env },
      detached: true,
    });
    running.add(this);

    const { stdin, stdout, stderr } = this.#process;
    // A process that stops reading is judged by its output and its ending, not by our broken pipe.
    stdin.on("error", () => {});
    stdout.on("data", (chunk: Buffer) => this.#split(chunk));
    stderr.setEncoding("utf8").on("data", (text: string) => this.#stderr = (this.#stderr + text).slice(-4096));
    this.ended = new Promise<Ending>((settle) => {
      this.#process.on("error", ({ message }) => {
        settle({ code: null, signal: null, description: `could not be started (${message})` });
      });
      this.#process.on("close", (code, signal) => {
        if (this.#partialBytes > 0) this.#handOver();
        settle({ code, signal, description: signal ? `was ended by ${signal}` : `exited with status ${code}` });
      });
    }).finally(() => running.delete(this));
  }

  /** Writes to the process's input, and leaves it open. */
  write(input: string): void {
    this.#process.stdin.write(input);
  }

  /** Writes the rest of the process's input. */
  send(input: string): void {
    this.#process.stdin.end(input);
  }

  /** Signals the process and its descendants. */
  signal(name: NodeJS.Signals): void {
    if (this.#process.pid === undefined || !running.has(this)) return;
    try {
      process.kill(-this.#process.pid, name);
    } catch {
      // The group has ended already.
    }
  }

  /** Ends the process at once, and waits for that. */
  async kill(): Promise<void> {
    this.signal("SIGKILL");
    // A descendant that left the group could hold the pipes open for ever.
    const timer = setTimeout(() => this.#process.stdio.forEach((pipe) => pipe?.destroy()), PIPE_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  /** The end of its standard error. */
  get stderr(): string {
    return this.#stderr;
  }

  /** The last lines of its standard error, ready to print. */
  diagnostics(): string[] {
    const lines = this.#stderr.split("\n").filter((line) => line.trim() !== "");
    return lines.slice(-DIAGNOSTIC_LINES).map((line) => `stderr: ${excerpt(line)}`);
  }

  #split(chunk: Buffer): void {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(LINE_FEED, start) + 1 || chunk.length;
      this.#partial.push(chunk.subarray(start, end));
      this.#partialBytes += end - start;
      if (chunk[end - 1] === LINE_FEED || this.#partialBytes > LONGEST_LINE) this.#handOver();
      start = end;
    }
  }

  #handOver(): void {
    const line = Buffer.concat(this.#partial);
    this.#partial = [];
    this.#partialBytes = 0;
    this.#onLine(line);
  }
}
