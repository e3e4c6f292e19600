import { isObject } from "../core/base/json.ts";
import type { CallStep } from "../schema/types.ts";
import type { Event } from "./event.ts";

/** The steps of an event's `calls` (SPEC 16). An application may use that name for anything, so nothing is assumed. */
export function stepsIn({ calls }: Event): CallStep[] {
  return (isObject(calls) && Array.isArray(calls.steps) ? calls.steps : []).flatMap((step): CallStep[] => {
    const { kind, name, target, ms, count = 1, at_ms, status, errors, unfinished } = Object(step);
    if (typeof kind !== "string" || typeof name !== "string" || typeof ms !== "number" || !(count >= 0)) return [];
    const numbers = Object.entries({ status, errors, unfinished }).filter(([, value]) => typeof value === "number");
    return [{
      kind,
      name,
      ...typeof target === "string" && { target },
      ms,
      count: Number(count),
      at_ms: typeof at_ms === "number" ? at_ms : 0,
      ...Object.fromEntries(numbers),
    }];
  });
}

/** Such as `http POST /charges at payments`. */
export function stepName({ kind, name, target }: Pick<CallStep, "kind" | "name" | "target">): string {
  return `${kind} ${name}${typeof target === "string" && target ? ` at ${target}` : ""}`;
}

/** The name of the call that threw the event's error, if one did. */
export function failedCallOf({ calls }: Event): string | undefined {
  const step = Object(Object(calls).error_step);
  return typeof step.kind === "string" && typeof step.name === "string" ? stepName(step) : undefined;
}

/** One call that is made more often than this is taken for an N+1. */
export const MOST_REPEATS = 10;

/** The queries and HTTP calls that an event made more than `most` times each. */
export function repeatedIn(event: Event, most: number): { name: string; count: number }[] {
  return ["db", "http"].flatMap((kind) => {
    const count = Object(Object(event.calls)[kind]).most_repeated;
    if (typeof count !== "number" || count <= most) return [];
    const listed = stepsIn(event).filter((step) => step.kind === kind && step.count > most);
    // An event lists only its slowest steps.
    return listed.length
      ? listed.map((step) => ({ name: stepName(step), count: step.count }))
      : [{ name: `a ${kind} call that is not listed`, count }];
  });
}
