import type { ComponentChildren, VNode } from "preact";
import type { ErrorEnvelope } from "../../../schema/types.ts";
import { failedCallOf, stepName, stepsIn } from "../../call_steps.ts";
import { type Event, fingerprintOf, hasFailed } from "../../event.ts";
import { messageOf } from "../../failure_kind.ts";
import type { Trace } from "../../questions/trace.ts";
import { Explanation, Line } from "./explanation.tsx";
import { block, inline } from "./text.ts";

function Thrown({ error, call, isInner }: { error: ErrorEnvelope; call?: string; isInner?: boolean }): VNode {
  return (
    <>
      <h3>
        {isInner && <span class="dim">Caused by</span>} {inline(error.name)}: {inline(error.message, 1000)}
      </h3>
      <Explanation why={error.why} fix={error.fix} link={error.link}>
        {call && <Line name="Call">{inline(call)}</Line>}
      </Explanation>
      {error.stack && (
        <details>
          <summary>Stack</summary>
          <pre tabIndex={0}>{block(error.stack)}</pre>
        </details>
      )}
      {error.cause && <Thrown error={error.cause} isInner />}
    </>
  );
}

function Told({ event, tone, children }: { event: Event; tone: string; children?: ComponentChildren }): VNode {
  return (
    <section class={`outcome is-${tone}`}>
      {children && <p class="lead">{children}</p>}
      {event.error ? <Thrown error={event.error} call={failedCallOf(event)} /> : <h3>{inline(messageOf(event))}</h3>}
    </section>
  );
}

/** What went wrong in an event's request, where that began, and whether the request got over it. */
export function Outcome({ event, trace }: { event: Event; trace: Trace | undefined }): VNode | null {
  const spans = trace?.spans ?? [], fingerprint = fingerprintOf(event);
  const own = spans.find((span) => fingerprintOf(span.event) === fingerprint);
  if (own?.origin !== undefined) {
    const origin = spans[own.origin].event;
    return (
      <>
        <Told event={origin} tone="bad">The failure began in {inline(origin.service)}</Told>
        {event.error && <Told event={event} tone="plain">{inline(event.service)} passed it on as</Told>}
      </>
    );
  }
  if (own?.role === "recovered") return <Told event={event} tone="warn">The request recovered from this</Told>;
  if (hasFailed(event)) {
    const status = event.http?.status;
    return status! < 400
      ? <Told event={event} tone="warn">It answered {status}, and recorded this</Told>
      : <Told event={event} tone="bad" />;
  }

  const failed = spans.find(({ role }) => role === "origin")?.event;
  if (failed) return <Told event={failed} tone="bad">Elsewhere in this request, in {inline(failed.service)}</Told>;
  const mended = [
    ...spans.filter(({ role }) => role === "recovered").map(({ event }) => `${event.service}: ${messageOf(event)}`),
    ...stepsIn(event).filter(({ errors }) => errors).map((step) => `${stepName(step)}: ${step.errors} failed`),
  ];
  return !mended.length || !(event.outcome === "ok" && !(event.http?.status! >= 400))
    ? null
    : (
      <section class="outcome is-good">
        <h3>The request recovered</h3>
        {mended.slice(0, 5).map((words, index) => <p key={index} class="dim">{inline(words)}</p>)}
      </section>
    );
}
