import type { Draft } from "../accumulate/draft.ts";
import type { WideOptions } from "../config/options.ts";
import { enrich, type Enricher } from "../enrich/enrich.ts";
import type { Warn } from "../host/warn.ts";
import { createSampler } from "../sample/sampler.ts";
import type { EventContext } from "./plugin.ts";
import { PluginRunner } from "./plugin_runner.ts";

/** The application's code on an event's way: its plugins, enrichers and sampling rules. */
export class Hooks {
  readonly plugins: PluginRunner[];
  readonly enrichers: Enricher[];
  /** Whether any of them is given an event's context, which is otherwise not worth collecting. */
  readonly wantsContext: boolean;
  readonly #sample: ReturnType<typeof createSampler> | undefined;
  readonly #warn: Warn;
  /** An event that a hook logs would run that hook again, and so on for ever. */
  #isRunning = false;

  constructor({ plugins = [], enrich = [], sampling }: WideOptions, warn: Warn) {
    this.plugins = plugins.map((plugin) => new PluginRunner(plugin, warn));
    this.enrichers = [enrich].flat();
    for (const runner of this.plugins) {
      if (runner.plugin.enrich) {
        this.enrichers.push((event, context) => runner.call("enrich", event, context) as object);
      }
    }
    this.wantsContext = plugins.length + this.enrichers.length > 0;
    this.#sample = sampling && createSampler(sampling, warn);
    this.#warn = warn;
  }

  /** Calls a hook of every plugin, and says whether it did: inside another hook, only what `start` began is ended. */
  tell(...call: Parameters<PluginRunner["call"]>): boolean {
    const wasRunning = this.#isRunning;
    if (wasRunning && call[0] !== "finish") return false;
    this.#isRunning = true;
    for (const runner of this.plugins) runner.call(...call);
    this.#isRunning = wasRunning;
    return true;
  }

  /** Enriches and samples, and says whether the event is kept. `isMarked` if it must be. */
  admit(draft: Draft, isMarked: boolean, context: EventContext): boolean {
    if (this.#isRunning) return true;
    this.#isRunning = true;
    try {
      if (this.enrichers.length) enrich(draft, context, this.enrichers, this.#warn);
      let isRefused = false;
      for (const runner of this.plugins) {
        const verdict = runner.call("keep", draft.event, context);
        isMarked ||= verdict === true;
        isRefused ||= verdict === false;
      }
      return (isMarked || !isRefused) && (this.#sample?.(draft.event, isMarked) ?? true);
    } finally {
      this.#isRunning = false;
    }
  }
}
