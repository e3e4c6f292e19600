import type { VNode } from "preact";
import type { CallStep } from "../../../schema/types.ts";
import { MOST_REPEATS, repeatedIn, stepName, stepsIn } from "../../call_steps.ts";
import { fingerprintOf, hasFailed } from "../../event.ts";
import type { Span, Trace } from "../../questions/trace.ts";
import { count, counted, duration } from "../../render/quantities.ts";
import { titleOf } from "./event_list.tsx";
import { open } from "./scene.ts";
import { facts, inline } from "./text.ts";

const DEEPEST = 8;

function Bar(
  { start, ms, whole, tone }: { start: number; ms: number | undefined; whole: number; tone: string },
): VNode {
  const [left, width] = [start, Math.min(ms ?? 0, whole - start)].map((part) => `${100 * part / (whole || 1)}%`);
  return (
    <>
      <span class="track">
        <i class={tone} style={{ left, width }} />
      </span>
      <span class="number">{ms !== undefined && duration(ms)}</span>
    </>
  );
}

const indent = (depth: number): Record<string, string> => ({ paddingLeft: `${Math.min(depth, DEEPEST) * 0.75}rem` });

function Call({ step, span, whole }: { step: CallStep; span: Span; whole: number }): VNode {
  const { count: times, status, errors, unfinished } = step;
  const isRepeated = repeatedIn(span.event, MOST_REPEATS).some(({ name }) => name === stepName(step));
  return (
    <div class="call">
      <span style={indent(span.depth + 1)}>
        {times > 1 && `${count(times)} × `}
        {facts(inline(stepName(step), 200), status && `answered ${status}`, unfinished && `${unfinished} unfinished`)}
        {isRepeated && <span class="badge warn" title="One call, made again for each item">N+1</span>}
        {!!errors && <span class="badge bad">{count(errors)} failed</span>}
      </span>
      <Bar
        start={span.offset_ms + step.at_ms}
        ms={step.ms}
        whole={whole}
        tone={errors ? "failed" : isRepeated ? "warned" : "waited"}
      />
    </div>
  );
}

/** The events of one request across its services, each at its time and with its calls. */
export function Waterfall({ trace, opened }: { trace: Trace; opened: string }): VNode {
  const { spans, duration_ms: whole, isCut, others } = trace;
  return (
    <div class="waterfall">
      {spans.map((span, index) => {
        const { offset_ms, depth, event, role } = span;
        const unlisted = repeatedIn(event, MOST_REPEATS).length > 0 && !stepsIn(event).length;
        return (
          <div key={index}>
            <button type="button" aria-current={fingerprintOf(event) === opened} onClick={() => open(event)}>
              <span style={indent(depth)}>
                <b>{inline(event.service)}</b>{" "}
                {event.outcome === undefined && event.message ? inline(event.message) : titleOf(event)}{" "}
                <span class={`status-${Math.floor(event.http?.status! / 100)}`}>{event.http?.status}</span>
                {role === "origin" && spans.length > 1 && <span class="badge bad">began here</span>}
                {role === "recovered" && <span class="badge warn">recovered</span>}
                {unlisted && <span class="badge warn">N+1</span>}
              </span>
              <Bar
                start={offset_ms}
                ms={event.duration_ms}
                whole={whole}
                tone={role === "recovered" ? "warned" : hasFailed(event) ? "failed" : ""}
              />
            </button>
            {stepsIn(event).map((step, at) => <Call key={at} {...{ step, span, whole }} />)}
          </div>
        );
      })}
      {isCut && <p class="dim">It has more events than these.</p>}
      {others.length > 0 && <p class="dim">Left out: {counted(others.length, "other request")} with the same id.</p>}
    </div>
  );
}
