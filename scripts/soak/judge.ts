import { isDeepStrictEqual } from "node:util";
import { idOf, kindOf, KINDS, type Reading } from "./plan.ts";

const MB = 2 ** 20;
const MOST_HEAP_GROWTH = 2 * MB;
const MOST_RESIDENT_GROWTH = 64 * MB;
const MOST_EXAMPLES = 3;

/** The members whose values vary from run to run, or say nothing about whose event it is. */
const UNJUDGED = ["wide", "timestamp", "level", "service", "duration_ms"];

/** What was found wrong, by check. */
export type Faults = Partial<Record<"missing" | "extra" | "fields" | "memory" | "drain", Finding>>;
type Finding = { count: number; examples: string[] };

function expectedOf(n: number): object {
  const kind = kindOf(n);
  const { outcome, status } = KINDS[kind];
  return {
    request_id: idOf(n),
    outcome,
    http: { method: kind === "posted" ? "POST" : "GET", path: `/work/${n}`, ...status && { status } },
    user: { id: n, last: n },
    [`only_${n % 7}`]: n,
    steps: [n, n],
    sum: n,
    logs: [`line ${n}`],
    error: outcome === "error" ? `failure ${n}` : undefined,
  };
}

/** The medians of a figure over the second and the last quarter of the readings. The first is the warm-up. */
export function earlyAndLate(readings: Reading[], figure: "heapBytes" | "residentBytes"): number[] {
  const size = readings.length >> 2;
  return [readings.slice(size, 2 * size), readings.slice(-size)]
    .map((quarter) => quarter.map((reading) => reading[figure]).sort((a, b) => a - b)[size >> 1]);
}

/** Holds the events that arrive to the plan. */
export class Judge {
  readonly faults: Faults = {};
  events = 0;
  readonly #arrived: Uint8Array;

  constructor(requests: number) {
    this.#arrived = new Uint8Array(requests);
  }

  /** Counts an event, which must hold all that its request wrote and nothing else. */
  take(line: string): void {
    this.events++;
    const event = JSON.parse(line);
    const n = Number(/^soak-(\d+)$/.exec(event.request_id)?.[1]);
    if (this.#arrived[n] !== 0) return this.#find("extra", line);
    this.#arrived[n] = 1;
    for (const name of UNJUDGED) delete event[name];
    event.logs = event.logs?.map(({ message }: { message: string }) => message);
    event.error = event.error?.message;
    if (!isDeepStrictEqual(event, expectedOf(n))) this.#find("fields", `${kindOf(n)}: ${line}`);
  }

  /** Compares the events with the server's own count of its requests, and judges its readings. */
  conclude(served: Uint8Array, readings: Reading[]): void {
    this.#arrived.forEach((arrived, n) => {
      // Only a client that leaves at once may be gone before its request is read.
      const due = kindOf(n) === "left_early" ? served[n] : Math.max(served[n], 1);
      if (arrived !== due) this.#find(arrived < due ? "missing" : "extra", `request ${n} (${kindOf(n)})`);
    });
    for (const [figure, most] of [["heapBytes", MOST_HEAP_GROWTH], ["residentBytes", MOST_RESIDENT_GROWTH]] as const) {
      const [early, late] = earlyAndLate(readings, figure);
      if (!(late - early <= most)) this.#find("memory", `${figure} grew from ${early} to ${late}`);
    }
    const { dropped, queued, retried } = readings.at(-1)!;
    if (dropped || queued || !retried) this.#find("drain", `${dropped} dropped, ${queued} queued, ${retried} retried`);
  }

  #find(check: keyof Faults, example: string): void {
    const finding = this.faults[check] ??= { count: 0, examples: [] };
    if (finding.count++ < MOST_EXAMPLES) finding.examples.push(example.slice(0, 600));
  }
}
