import type { Lineage, Propagated } from "./lineage.ts";
import { IN_SDK_SPAN, recordingSpan } from "./sdk.ts";

const SAMPLED = 1;

let hex = "", used = 0;

/** Random hex digits, from a store: asking the system costs as much for many as for a few. */
function randomId(digits: number): string {
  if (used + digits > hex.length) {
    const codes = crypto.getRandomValues(new Uint8Array(4096));
    for (let at = 0; at < codes.length; at++) codes[at] = "0123456789abcdef".charCodeAt(codes[at] & 15);
    hex = new TextDecoder().decode(codes);
    used = 0;
  }
  return hex.slice(used, used += digits);
}

/** Makes an event a span of its own: a child of the one whose ids it has, or else the root of a new trace (SPEC 17). */
export function startSpan(event: Lineage, propagated: Propagated | undefined): Propagated | undefined {
  const isRoot = event.trace_id === undefined;
  if (isRoot) event.trace_id = randomId(32);
  setParentSpan(event, isRoot ? undefined : event.span_id);
  event.span_id = randomId(16);
  return isRoot ? { ...propagated, flags: SAMPLED } : propagated;
}

/** As `startSpan`, unless an OpenTelemetry SDK has a span for this work already. The event then takes that one's ids. */
export function startOrJoinSpan(
  event: Lineage,
  propagated: Propagated | undefined,
  isNested: boolean,
): Propagated | undefined {
  const span = isNested ? undefined : recordingSpan();
  if (!span) return startSpan(event, propagated);
  const { traceId, spanId, traceFlags } = span.spanContext();
  setParentSpan(event, span.parentSpanContext?.spanId);
  Object.assign(event, { trace_id: traceId, span_id: spanId, [IN_SDK_SPAN]: true });
  return { ...propagated, flags: traceFlags & 3 };
}

function setParentSpan(event: Lineage, id: string | undefined): void {
  if (id !== undefined) event.parent_span_id = id;
  else if ("parent_span_id" in event) delete event.parent_span_id;
}
