import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ErrorEnvelope } from "../../../schema/types.ts";
import { type Event, fingerprintOf } from "../../event.ts";
import { duration } from "../../render/quantities.ts";
import { fresh, useAnswer } from "./ask.ts";
import { titleOf } from "./event_list.tsx";
import { copy } from "./exports.tsx";
import { Fields } from "./fields.tsx";
import { Link } from "./link.tsx";
import { Answered } from "./notice.tsx";
import { Outcome } from "./outcome.tsx";
import { lastOpened } from "./scene.ts";
import { block, facts, inline, sentence } from "./text.ts";
import { timeText } from "./time.ts";
import { Waterfall } from "./waterfall.tsx";

/** Stacks are shown apart, and would bury the fields. */
function withoutStacks({ stack: _stack, cause, ...error }: ErrorEnvelope): object {
  return cause ? { ...error, cause: withoutStacks(cause) } : error;
}

function Sections({ event, version }: { event: Event; version: string }): VNode {
  const { error, logs = [], request_id, trace_id, timestamp } = event, id = request_id ?? trace_id;
  const asked = useAnswer("trace", id && `${new URLSearchParams({ id, ...timestamp && { at: timestamp } })}`, version);
  return (
    <>
      <Outcome event={event} trace={fresh(asked)} />
      {id && (
        <section>
          <h3>Request</h3>
          <Answered asked={asked}>{(trace) => <Waterfall trace={trace} opened={fingerprintOf(event)} />}</Answered>
        </section>
      )}
      {logs.length > 0 && (
        <section>
          <h3>Lines</h3>
          <ol class="lines">
            {logs.map((line, index) => (
              <li key={index}>
                <span class="dim">+{duration(line?.at_ms)}</span>
                <span class="level">
                  <span class={line?.level}>{inline(line?.level)}</span>
                </span>
                <span>{block(line?.message)}</span>
              </li>
            ))}
          </ol>
        </section>
      )}
      <section>
        <h3>Fields</h3>
        <Fields of={{ ...event, wide: undefined, error: error && withoutStacks(error) }} />
      </section>
    </>
  );
}

function CopyJson({ event }: { event: Event }): VNode {
  const [words, setWords] = useState<string>();
  useEffect(() => setWords(undefined), [event]);
  const onClick = (): Promise<void> =>
    copy(Promise.resolve(JSON.stringify(event, null, 2)))
      .then(() => setWords("Copied"), (error: Error) => setWords(sentence(error.message)));
  return <button type="button" class="link" onClick={onClick}>{words ?? "Copy JSON"}</button>;
}

/** One event in full: how its request ended, with why and fix, and then its waterfall, its lines and its fields. */
export function EventDetail({ fingerprint, version }: { fingerprint: string; version: string }): VNode {
  const known = lastOpened && fingerprintOf(lastOpened) === fingerprint ? lastOpened : undefined;
  const asked = useAnswer("event", known ? undefined : `${new URLSearchParams({ event: fingerprint })}`, "");
  const event = known ?? fresh(asked)?.event, aside = useRef<HTMLElement>(null);
  useEffect(() => aside.current!.scrollTo(0, 0), [fingerprint]);
  const took = event?.duration_ms !== undefined && duration(event.duration_ms);
  return (
    <aside ref={aside} aria-label="Event">
      <header>
        <div>
          <h2>{event ? titleOf(event) : "Event"}</h2>
          {event && <p class="dim">{facts(event.service, timeText(event.timestamp), event.http?.status, took)}</p>}
        </div>
        {event && <CopyJson event={event} />}
        <Link class="link" to={[["event", ""]]}>Close</Link>
      </header>
      <Answered asked={event ? { answer: event, isStale: false } : { ...asked, answer: undefined }}>
        {(found) => <Sections event={found} version={version} />}
      </Answered>
    </aside>
  );
}
