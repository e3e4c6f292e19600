/**
 * What a drag over a chart selects. It is kept in the URL as the subject of Why, in the filter language.
 *
 * @module
 */
import { filterText } from "../../filter/text.ts";
import { allOf, between, compare, FAILURES, splitTime, termsOf } from "../../filter/tree.ts";
import { duration } from "../../render/quantities.ts";
import { filterIn } from "./conditions.ts";
import { stretchText } from "./time.ts";

export interface Selection {
  from: number;
  to: number;
  /** Bounds of the duration, in milliseconds. */
  low?: number;
  high?: number;
  onlyFailures?: boolean;
}

export function subjectOf({ from, to, low, high, onlyFailures }: Selection): string {
  return filterText(allOf([
    between(from, to),
    ...low === undefined ? [] : [compare("duration_ms", ">=", low)],
    ...high === undefined ? [] : [compare("duration_ms", "<", high)],
    ...onlyFailures ? [FAILURES] : [],
  ]));
}

/** The selection that a subject is, if it is one. */
export function selectionIn(subject: string | null): Selection | undefined {
  const filter = subject && filterIn(subject);
  if (!filter) return;
  const { from, to, others } = splitTime(filter), terms = termsOf(others);
  if (from === undefined || to === undefined) return;
  const bound = (operator: string): number | undefined =>
    terms.flatMap((term) => term.kind === "compare" && term.operator === operator ? Number(term.value) : [])[0];
  const selection = { from, to, low: bound(">="), high: bound("<"), onlyFailures: terms.includes(FAILURES) };
  return subjectOf(selection) === subject ? selection : undefined;
}

/** Such as `failing events from Mar 3, 12:00:00 to 12:05:00`. */
export function selectionText({ from, to, low, high, onlyFailures }: Selection): string {
  const bounds = low && high
    ? `${duration(low)} to ${duration(high)}`
    : low
    ? `${duration(low)} or more`
    : high && `under ${duration(high)}`;
  return `${onlyFailures ? "failing " : ""}events${bounds ? ` that took ${bounds}` : ""} from ${stretchText(from, to)}`;
}
