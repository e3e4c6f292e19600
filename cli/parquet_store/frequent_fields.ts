/**
 * Which fields of a part are worth a column of their own. A poor choice costs time or space, and changes no answer.
 *
 * @module
 */
import { isObject, type Json } from "../../core/base/json.ts";

const MOST_COLUMNS = 48;
const DEEPEST = 4;
const LONGEST_VALUE = 100;
/** A field of one service, among those of several, is still frequent. */
const LEAST_SHARE = 0.05;
/** A field whose values hardly repeat would take as much space again as it does in the events. */
const MOST_DISTINCT = 0.8;

/** These have columns in every part, or are never asked for. */
const ENVELOPE = new RegExp(
  "^(wide|timestamp|level|service|request_id|trace_id|outcome|operation|duration_ms|sample_weight|" +
    "http\\.(method|path|route|status))$",
  "i",
);

/** What failures are grouped and joined by. These are columns in every part of failures, which are few. */
export const OF_FAILURES: string[] = [
  ...["request_id", "trace_id", "message"],
  ...["name", "code", "message", "why", "fix", "cause.message"].map((member) => `error.${member}`),
];

interface Seen {
  count: number;
  values: Set<Json>;
  /** Long texts and measurements are not what events are grouped or filtered by. */
  isUnsuited: boolean;
}

/** The dotted paths of the frequent fields of a sample, in which each step is a plain word. */
export function frequentFields(sample: Json[]): string[] {
  const fields = new Map<string, Seen>();
  function visit(value: Json, path: string, depth: number): void {
    if (isObject(value)) {
      for (const name in depth < DEEPEST ? value : {}) {
        if (/^[a-z]\w{0,63}$/i.test(name)) visit(value[name], path ? `${path}.${name}` : name, depth + 1);
      }
    } else if (typeof value !== "object" && !ENVELOPE.test(path)) {
      const seen = fields.get(path) ?? { count: 0, values: new Set(), isUnsuited: false };
      fields.set(path, seen);
      seen.count++;
      seen.values.add(value);
      seen.isUnsuited ||= typeof value === "number" ? !Number.isInteger(value) : `${value}`.length > LONGEST_VALUE;
    }
  }
  for (const event of sample) visit(event, "", 0);
  return [...fields]
    .filter(([, { count, values, isUnsuited }]) =>
      !isUnsuited && count >= LEAST_SHARE * sample.length && values.size <= MOST_DISTINCT * count
    )
    .sort(([, a], [, b]) => b.count - a.count).slice(0, MOST_COLUMNS).map(([path]) => path).sort();
}
