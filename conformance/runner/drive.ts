import { Child } from "./child.ts";
import type { JsonObject } from "./json.ts";
import { readLine } from "./line.ts";
import type { Target } from "./port.ts";

/** What a driver did with one scenario. */
export interface Output {
  /** The events and reports, in order. */
  lines: JsonObject[];
  /** Faults that show without an expected value: of framing, against the schema, and of the process. */
  problems: string[];
  /** Whether the driver reached the scenario's `end`. */
  complete: boolean;
}

/** A driver may lose this many timeouts' worth of time to crashes and hangs, which is three hangs. */
const PATIENCE = 2.5;
/** How long a silent driver gets, once its input is closed, to show that it was only holding its output back. */
const FLUSH_GRACE_MS = 1000;
const MOST_LINES = 20_000;
const MOST_BYTES = 64 * 1024 * 1024;

const NEVER_FLUSHES = 'answered only when its input had ended. Read line by line, and flush after each {"end":true}';

/**
 * Sends all scenarios to one process of a driver. A crash or a hang fails the scenario that was under way, and the
 * rest go to a fresh process. Each process gets its first scenario alone, which shows whether it flushes.
 *
 * @param timeoutMs How long one scenario may take; for a process's first, that includes its start.
 * @returns One output for each scenario.
 */
export async function drive(driver: Target, scenarios: readonly string[], timeoutMs: number): Promise<Output[]> {
  let outputs: Output[] = [];
  let lostMs = 0;
  while (outputs.length < scenarios.length && lostMs < PATIENCE * timeoutMs) {
    const attempt = await driveOneProcess(driver, scenarios.slice(outputs.length), timeoutMs);
    outputs = outputs.concat(attempt.outputs);
    lostMs += attempt.lostMs;
  }
  return scenarios.map((_, index) =>
    outputs[index] ?? { lines: [], problems: ["not run: the driver crashed or hung too often"], complete: false }
  );
}

async function driveOneProcess(
  driver: Target,
  scenarios: readonly string[],
  timeoutMs: number,
): Promise<{ outputs: Output[]; lostMs: number }> {
  const outputs: Output[] = [{ lines: [], problems: [], complete: false }];
  let output = outputs[0];
  let read = { lines: 0, bytes: 0, since: performance.now() };
  let fault: string | undefined;

  const abandon = (why: string): void => {
    fault ??= why;
    void child.kill();
  };
  const giveUp = (): void => {
    const awaited = output.complete ? "exit at the end of its input" : 'write {"end":true}';
    abandon(`did not ${awaited} within ${timeoutMs / 1000} s`);
  };
  let grace: ReturnType<typeof setTimeout> | undefined;
  const timer = setTimeout(() => {
    if (outputs[0].complete) return giveUp();
    child.send("");
    grace = setTimeout(giveUp, Math.min(FLUSH_GRACE_MS, timeoutMs));
  }, timeoutMs);

  const child = new Child(driver, (bytes) => {
    if (fault) return;
    read.bytes += bytes.length;
    if (++read.lines > MOST_LINES || read.bytes > MOST_BYTES) return abandon("wrote without end");
    if (output.complete) return void output.problems.push('stray output after the last {"end":true}');

    const { kind, value, problems } = readLine(bytes);
    for (const problem of problems) output.problems.push(`line ${read.lines}: ${problem}`);
    if (kind === "event" || kind === "report") output.lines.push(value);
    if (kind !== "end") return;

    if (grace) return abandon(NEVER_FLUSHES);
    if (outputs.length === 1) child.send(scenarios.slice(1).join(""));
    output.complete = true;
    read = { lines: 0, bytes: 0, since: performance.now() };
    timer.refresh();
    if (outputs.length < scenarios.length) outputs.push(output = { lines: [], problems: [], complete: false });
  });
  child.write(scenarios[0]);
  const ending = await child.ended;
  clearTimeout(timer);
  clearTimeout(grace);

  if (!output.complete) fault ??= `${ending.description} before it wrote {"end":true}`;
  else if (ending.code !== 0) fault ??= `${ending.description} at the end of its input`;
  if (fault) output.problems = [`the driver ${fault}`, ...child.diagnostics(), ...new Set(output.problems)];
  return { outputs, lostMs: fault === NEVER_FLUSHES ? Infinity : performance.now() - read.since };
}
