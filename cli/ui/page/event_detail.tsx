import type { VNode } from "preact";
import type { ErrorEnvelope } from "../../../schema/types.ts";
import type { Event } from "../../event.ts";
import { duration } from "../../render/quantities.ts";
import { useAnswer } from "./ask.ts";
import { titleOf } from "./event_list.tsx";
import { Explanation } from "./explanation.tsx";
import { Fields } from "./fields.tsx";
import { Answered } from "./notice.tsx";
import { block, inline, localTime } from "./text.ts";
import { Waterfall } from "./waterfall.tsx";

interface DetailProps {
  event: Event;
  version: number;
  open(event: Event | undefined): void;
}

function Cause({ error, isInner }: { error: ErrorEnvelope; isInner?: boolean }): VNode {
  return (
    <>
      <h3>
        {isInner && <span class="dim">Caused by</span>} {inline(error.name)}: {inline(error.message, 1000)}
      </h3>
      <Explanation {...error} />
      {error.stack && (
        <details>
          <summary>Stack</summary>
          <pre>{block(error.stack)}</pre>
        </details>
      )}
      {error.cause && <Cause error={error.cause} isInner />}
    </>
  );
}

function Request({ event, version, open, id }: DetailProps & { id: string }): VNode {
  const asked = useAnswer("trace", `${new URLSearchParams({ id })}`, version);
  // A gateway that only passed a failure on has no why or fix, and the service behind it has.
  const culprit = !event.error && !asked.isStale && asked.answer?.spans.findLast((span) => span.event.error)?.event;
  return (
    <>
      {culprit && (
        <section class="cause">
          <p class="dim">Elsewhere in this request, in {inline(culprit.service)}</p>
          <Cause error={culprit.error!} />
        </section>
      )}
      <section>
        <h3>Request</h3>
        <Answered asked={asked}>{(trace) => <Waterfall trace={trace} opened={event} open={open} />}</Answered>
      </section>
    </>
  );
}

/** Stacks are shown apart, and would bury the fields. */
function withoutStacks({ stack: _stack, cause, ...error }: ErrorEnvelope): object {
  return cause ? { ...error, cause: withoutStacks(cause) } : error;
}

/** One event in full: why and fix first, then its request, its lines and its fields. */
export function EventDetail(props: DetailProps): VNode {
  const { event, open } = props;
  const { error, logs = [], ...fields } = event;
  const id = event.request_id ?? event.trace_id;
  const facts = [
    event.service,
    localTime(event.timestamp),
    event.http?.status,
    event.duration_ms && duration(event.duration_ms),
  ];
  return (
    <aside aria-label="Event">
      <header>
        <div>
          <h2>{titleOf(event)}</h2>
          <p class="dim">{facts.filter(Boolean).map((fact) => inline(fact)).join("  ·  ")}</p>
        </div>
        <button
          type="button"
          class="link"
          onClick={() => navigator.clipboard.writeText(JSON.stringify(event, null, 2))}
        >
          Copy JSON
        </button>
        <button type="button" class="link" onClick={() => open(undefined)}>Close</button>
      </header>
      {error && (
        <section class="cause">
          <Cause error={error} />
        </section>
      )}
      {id && <Request {...props} id={id} />}
      {logs.length > 0 && (
        <section>
          <h3>Lines</h3>
          <ol class="lines">
            {logs.map((line, index) => (
              <li key={index}>
                <span class="number dim">+{duration(line?.at_ms)}</span>
                <span class={`level ${line?.level}`}>{inline(line?.level)}</span>
                <span>{block(line?.message)}</span>
              </li>
            ))}
          </ol>
        </section>
      )}
      <section>
        <h3>Fields</h3>
        <Fields of={{ ...fields, wide: undefined, error: error && withoutStacks(error), logs: event.logs }} />
      </section>
    </aside>
  );
}
