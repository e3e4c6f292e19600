import type { Enricher, KeepRule, WideEvent, WideOptions } from "../../core/mod.ts";
import { build, type Spec } from "./values.ts";

function valueAt(event: WideEvent, path: string): unknown {
  return path.split(".").reduce((value: Spec, step) => value?.[step], event);
}

function broken(): never {
  throw new Error("broken on purpose");
}

function toEnricher({ fields, copy, to, throws }: Spec): Enricher {
  if (throws) return broken;
  if (fields) return () => build(fields, new Map());
  return (event) => typeof valueAt(event, copy) === "object" ? undefined : { [to]: valueAt(event, copy) };
}

function toRule(rule: Spec): KeepRule {
  if (rule.throws) return broken;
  return rule.where === undefined ? rule : (event) => valueAt(event, rule.where) === rule.equals;
}

/** Turns the `config` of a scenario into options. */
export function toOptions({ enrich, sampling, redact, ...rest }: Spec): WideOptions {
  return {
    ...rest,
    enrich: enrich?.map(toEnricher),
    sampling: sampling && { ...sampling, keep: sampling.keep?.map(toRule) },
    redact: redact && { ...redact, patterns: redact.patterns?.map((source: string) => new RegExp(source, "u")) },
  };
}
