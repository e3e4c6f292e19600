import type { VNode } from "preact";
import { type Event, hasFailed } from "../../event.ts";
import type { Trace } from "../../questions/trace.ts";
import { duration } from "../../render/quantities.ts";
import { titleOf } from "./event_list.tsx";
import { inline } from "./text.ts";

/** The events of one request across its services, each at its time. */
export function Waterfall({ trace, opened, open }: { trace: Trace; opened: Event; open(event: Event): void }): VNode {
  const share = (ms: number): string => `${100 * ms / (trace.duration_ms || 1)}%`;
  const openedText = JSON.stringify(opened);
  return (
    <div class="waterfall">
      {trace.spans.map(({ offset_ms, depth, event }, index) => (
        <button
          key={index}
          type="button"
          aria-current={JSON.stringify(event) === openedText}
          onClick={() => open(event)}
        >
          <span style={{ paddingLeft: `${Math.min(depth, 8) * 10}px` }}>
            <span class="dim">{inline(event.service)}</span> {titleOf(event)}
          </span>
          <span class="track">
            <i
              class={hasFailed(event) ? "failed" : ""}
              style={{ left: share(offset_ms), width: share(event.duration_ms ?? 0) }}
            />
          </span>
          <span class="number">{event.duration_ms !== undefined && duration(event.duration_ms)}</span>
        </button>
      ))}
      {trace.isCut && <p class="dim">It has more events than these.</p>}
    </div>
  );
}
