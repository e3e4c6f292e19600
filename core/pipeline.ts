import type { Draft } from "./accumulate/draft.ts";
import type { Logger } from "./accumulate/logger.ts";
import type { SnapshotRules } from "./accumulate/snapshot.ts";
import { withDefaults } from "./config/check.ts";
import { identify, thresholdOf } from "./config/from_environment.ts";
import { checkOptions, type WideOptions } from "./config/options.ts";
import { Delivery } from "./deliver/delivery.ts";
import { stdoutDrain } from "./drains/stdout.ts";
import { roundTimings } from "./finish/conclude.ts";
import { type Clock, systemClock } from "./finish/time.ts";
import { isSaneId, randomId } from "./host/ids.ts";
import { createWarn, type Warn } from "./host/warn.ts";
import { rankOf } from "./levels.ts";
import { encodeWithin } from "./limit/encode.ts";
import { DEFAULT_LIMITS } from "./limit/limits.ts";
import { Sweep } from "./limit/sweep.ts";
import { Hooks } from "./plugins/hooks.ts";
import type { EventContext } from "./plugins/plugin.ts";
import { Redactor } from "./redact/redactor.ts";

/** One configuration, and the way that it gives a finished event: enrich → sample → redact → limit → drains. */
export class Pipeline {
  readonly service: string;
  /** The members that every event starts with. */
  readonly deployment: Record<string, string>;
  /** The rank of the configured level, and the one in force, which nothing reaches while logging is off. */
  readonly level: number;
  threshold: number;
  readonly rules: SnapshotRules;
  readonly clock: Clock;
  readonly newId: () => string;
  readonly exitTimeoutMs: number;
  readonly warn: Warn;
  readonly redactor: Redactor;
  readonly hooks: Hooks;
  readonly delivery: Delivery;
  kept = 0;
  sampledOut = 0;

  readonly #sweep: Sweep;
  readonly #newLogger: () => Logger;

  /** `newLogger` makes a logger that stands for no event, for the context of one that has none of its own. */
  constructor(options: WideOptions, newLogger: () => Logger) {
    checkOptions(options, "options");
    const { redact = true, stacks = true, newId } = options;
    const { service = "app", ...deployment } = identify(options);
    const limits = withDefaults(DEFAULT_LIMITS, options.limits);
    const redactor = this.redactor = new Redactor(redact === true ? {} : redact);

    this.service = service;
    this.deployment = deployment;
    this.warn = createWarn(redactor);
    this.threshold = this.level = thresholdOf(options, this.warn);
    this.rules = { ...limits, stacks, capacity: Math.max(16 * limits.eventBytes, 4_000_000) };
    this.clock = options.clock ?? systemClock;
    this.newId = newId ? () => this.#guardedId(newId) : randomId;
    this.exitTimeoutMs = options.exitTimeoutMs ?? 2000;
    this.hooks = new Hooks(options, this.warn);
    this.#newLogger = newLogger;
    this.#sweep = new Sweep(limits, redactor);
    this.delivery = new Delivery(options.drains ?? [stdoutDrain()], options, deployment.environment, this.warn);
    this.delivery.pending.push(...this.hooks.plugins);
  }

  /** Takes a finished event the rest of its way. `isMarked` if `keep()` was called. */
  send(draft: Draft, isMarked = false, context?: EventContext): void {
    if (draft.event.audit) isMarked = true;
    else if (rankOf(draft.event.level) < this.threshold) return;
    try {
      roundTimings(draft.event);
      const { hooks } = this;
      if (hooks.wantsContext) context ??= { log: this.#newLogger() };
      if (!hooks.admit(draft, isMarked, context!)) return void this.sampledOut++;
      this.kept++;
      this.#sweep.run(draft.event);
      this.delivery.write(draft.event, encodeWithin(draft.event, this.rules));
      if (context) hooks.tell("emit", draft.event, context);
    } catch (error) {
      this.warn("an event could not be written", error);
    }
  }

  /** Masks and cuts an open event that has been given too much, so that its memory stays bounded (SPEC 12.5). */
  compact(draft: Draft): void {
    draft.weight = 0;
    // A long job that sets the same few fields again and again has lost nothing, and needs nothing.
    if (JSON.stringify(draft.event).length < draft.rules.capacity / 4) return;
    this.#sweep.run(draft.event);
    encodeWithin(draft.event, this.rules);
  }

  #guardedId(newId: () => string): string {
    try {
      const id = newId();
      if (isSaneId(id)) return id;
      this.warn("newId must return 1 to 128 of the characters A-Za-z0-9_.:/+=-");
    } catch (error) {
      this.warn("newId threw", error);
    }
    return randomId();
  }
}
