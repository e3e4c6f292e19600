/**
 * Questions are answered by other processes than the one that takes events. However much one computes, the intake
 * goes on, and since a process can be ended at any point, none runs for ever.
 *
 * @module
 */
import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { duration } from "../render/quantities.ts";
import { Scratch } from "../scratch.ts";
import { Turns } from "../turns.ts";
import { UserError } from "../user_error.ts";
import type { Jobs, Location } from "./jobs.ts";
import { Refusal } from "./refusal.ts";

export interface Order {
  location: Location;
  job: keyof Jobs;
  args: unknown[];
}

export type Outcome = { json: string } | { error: string; isUsers: boolean };

/** `bytes` is what the process holds afterwards. */
export type Report = Outcome & { bytes: number };

const MOST_WAITING = 64;
/** A job that nobody waits for may finish if it is quick, which costs less than starting a process. */
const GRACE_MS = 500;
/** A process gives its memory back only by ending, which it does when it has been idle, or has grown large. */
const [IDLE_MS, LARGE_BYTES] = [60_000, 350e6];

/** Does one job at a time, in a process that it starts when it needs one. */
export class Lane {
  readonly #location: Location;
  readonly #timeoutMs: number;
  readonly #turns = new Turns();
  #child: ChildProcess | undefined;
  #waiting = 0;
  #idle: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(location: Location, timeoutMs: number) {
    this.#location = location;
    this.#timeoutMs = timeoutMs;
  }

  /** Gives the job's result as JSON. */
  async run<Job extends keyof Jobs>(job: Job, args: Parameters<Jobs[Job]>, signal?: AbortSignal): Promise<string> {
    if (this.#waiting >= MOST_WAITING) throw new Refusal(429, "too many questions wait for their turn");
    this.#waiting++;
    clearTimeout(this.#idle);
    try {
      return await this.#turns.take(() => this.#do({ location: this.#location, job, args }, signal));
    } finally {
      if (!--this.#waiting) this.#idle = setTimeout(() => this.#end(), IDLE_MS);
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#end();
  }

  async #do(order: Order, signal: AbortSignal | undefined): Promise<string> {
    const stopped = new Refusal(503, "the question was stopped, since the server is stopping or is out of memory");
    if (this.#isClosed || signal?.aborted) throw stopped;
    const child = this.#child ??= this.#start(), done = new AbortController();
    const endAfter = (ms: number, reason: Error, reject: (error: Error) => void): void => {
      const timer = setTimeout(() => (reject(reason), this.#end()), ms);
      done.signal.addEventListener("abort", () => clearTimeout(timer));
    };
    const outcome = await new Promise<Report>((resolve, reject) => {
      const onExit = (): void => reject(stopped);
      child.once("message", resolve).once("exit", onExit).once("error", reject).send(order);
      done.signal.addEventListener(
        "abort",
        () => child.off("message", resolve).off("exit", onExit).off("error", reject),
      );
      signal?.addEventListener("abort", () => endAfter(GRACE_MS, stopped, reject), { signal: done.signal });
      const advice = "Narrow it, for instance with --since, or raise the server's --timeout";
      const late = new UserError(`the question was stopped after ${duration(this.#timeoutMs)}. ${advice}`);
      endAfter(this.#timeoutMs, late, reject);
    }).finally(() => done.abort());
    if (outcome.bytes > LARGE_BYTES) {
      this.#end();
      // The next one gets ready now, so that the next question need not wait for it.
      this.run("latest", [{}, 0]).catch(() => {});
    }
    if ("json" in outcome) return outcome.json;
    throw new (outcome.isUsers ? UserError : Error)(outcome.error);
  }

  #start(): ChildProcess {
    // A process that is killed cannot remove its temporary files, so they are in a folder of the server's.
    const scratch = new Scratch(), { WIDE_TOKEN: _read, WIDE_SEND_TOKEN: _send, ...env } = process.env;
    const child = fork(fileURLToPath(new URL("answerer.js", import.meta.url)), {
      env: { ...env, TMPDIR: scratch.path, TEMP: scratch.path },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const forget = (): void => {
      if (this.#child === child) this.#child = undefined;
      scratch.remove();
    };
    child.once("exit", forget).on("error", forget);
    try {
      if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // The server's own is lower still.
    }
    return child;
  }

  #end(): void {
    clearTimeout(this.#idle);
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }
}
