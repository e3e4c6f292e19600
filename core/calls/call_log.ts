import { isObject, type JsonObject } from "../base/json.ts";
import { read } from "../base/read.ts";
import type { Draft } from "../event/draft.ts";
import { moveToFields } from "../event/merge.ts";
import type { Finisher } from "../event/timed_event.ts";
import { milliseconds } from "../host/clock.ts";
import { Step, Totals } from "./tally.ts";

const LISTED_STEPS = 50;
/** Past this many, the less important half is forgotten. The totals go on. */
const MOST_STEPS = 1000;
const MOST_KINDS = 32;
/** How many thrown errors are remembered, to find the one that ends the event. */
const MOST_FAILURES = 32;
const MOST_CAUSES = 10;

/** A kind is a member of `calls`, and must not take the place of another. */
const KIND = /^(?!(steps|waited_ms|error_step)$)[a-z][a-z\d_]{0,31}$/;

/** The calls of one event, in bounded memory (SPEC 16). Times are milliseconds since the event was opened. */
export class CallLog implements Finisher {
  readonly #totals = new Map<string, Totals>();
  /** In the order of their first start, and by name. */
  #steps: Step[] = [];
  readonly #byName = new Map<string, Step>();
  readonly #failures: { error: unknown; step: Step }[] = [];
  #open = 0;
  #waitingSince = 0;
  #waited = 0;

  /** How many steps it holds. */
  get size(): number {
    return this.#steps.length;
  }

  start(kind: string, name: string, target: string | undefined, at: number): Step {
    const step = this.#find(kind, name, target) ?? this.#add(kind, name, target, at);
    step.start(at);
    step.totals.start(at);
    if (step.count > step.totals.mostRepeated) step.totals.mostRepeated = step.count;
    if (!this.#open++) this.#waitingSince = at;
    return step;
  }

  end(step: Step, startedAt: number, at: number, hasFailed: boolean): void {
    step.end(startedAt, at, hasFailed);
    step.totals.end(startedAt, at, hasFailed);
    if (!--this.#open) this.#waited += at - this.#waitingSince;
  }

  noteError(step: Step, error: unknown): void {
    if (this.#failures.push({ error, step }) > MOST_FAILURES) this.#failures.shift();
  }

  finish(draft: Draft, now: number, error: unknown): void {
    const calls: JsonObject = {
      waited_ms: milliseconds(this.#waited + (this.#open ? now - this.#waitingSince : 0)),
    };
    for (const [kind, totals] of this.#totals) {
      const { count, errors, open, mostRepeated, hits, misses } = totals;
      const told: JsonObject = calls[kind] = {
        count,
        ms: milliseconds(totals.msAt(now)),
        errors,
        most_repeated: mostRepeated,
      };
      if (open) told.unfinished = open;
      if (kind === "cache") [told.hits, told.misses] = [hits, misses];
    }
    calls.steps = this.#mostImportant(LISTED_STEPS, now).map((step) => describe(step, now));
    const source = draft.event.error && this.#sourceOf(error);
    if (source) calls.error_step = identityOf(source);

    const own = draft.event.calls;
    // It is JSON that nobody else holds, so it needs no snapshot, only a merge with the application's own.
    if (own === undefined) return void (draft.event.calls = calls);
    if (!isObject(own)) moveToFields(draft.event, "calls", own);
    draft.set({ calls });
  }

  #find(kind: string, name: string, target: string | undefined): Step | undefined {
    let step = this.#byName.get(name);
    while (step && (step.kind !== kind || step.target !== target)) step = step.namesake;
    return step;
  }

  #add(kind: string, name: string, target: string | undefined, at: number): Step {
    let totals = this.#totals.get(kind);
    if (!totals && kind !== "other" && (this.#totals.size >= MOST_KINDS || !KIND.test(kind))) {
      return this.#find("other", name, target) ?? this.#add("other", name, target, at);
    }
    if (!totals) this.#totals.set(kind, totals = new Totals());
    if (this.size >= MOST_STEPS) {
      this.#steps = this.#mostImportant(MOST_STEPS / 2, at);
      this.#byName.clear();
      for (const step of this.#steps) this.#index(step);
    }
    const step = new Step(kind, name, target, totals, at);
    this.#steps.push(step);
    this.#index(step);
    return step;
  }

  #index(step: Step): void {
    step.namesake = this.#byName.get(step.name);
    this.#byName.set(step.name, step);
  }

  /** Those that failed or are still open, and then the slowest, in their own order. */
  #mostImportant(count: number, now: number): Step[] {
    if (this.#steps.length <= count) return this.#steps;
    const isTroubled = (step: Step): number => +(step.errors + step.open > 0);
    const ranked = this.#steps.toSorted((a, b) => isTroubled(b) - isTroubled(a) || b.msAt(now) - a.msAt(now));
    const chosen = new Set(ranked.slice(0, count));
    return this.#steps.filter((step) => chosen.has(step));
  }

  /** The step whose call threw this error or one of its causes. Of calls inside each other, the innermost. */
  #sourceOf(error: unknown): Step | undefined {
    for (let level = 0; level < MOST_CAUSES && error !== undefined; level++, error = read(Object(error), "cause")) {
      const failure = this.#failures.find((each) => each.error === error);
      if (failure) return failure.step;
    }
  }
}

const identityOf = ({ kind, name, target }: Step): JsonObject =>
  target === undefined ? { kind, name } : { kind, name, target };

function describe(step: Step, now: number): JsonObject {
  const told = identityOf(step);
  told.count = step.count;
  told.ms = milliseconds(step.msAt(now));
  told.at_ms = milliseconds(step.firstAt);
  if (step.status !== undefined) told.status = step.status;
  if (step.errors) told.errors = step.errors;
  if (step.open) told.unfinished = step.open;
  return told;
}
