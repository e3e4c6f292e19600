import type { ComponentChildren, VNode } from "preact";
import type { Asked } from "./ask.ts";
import { sentence } from "./text.ts";
import { clearFilters } from "./view.ts";

/** What stands where there is nothing else to show. */
export function Notice(
  { title, isError, children }: { title: string; isError?: boolean; children?: ComponentChildren },
): VNode {
  return (
    <div class={isError ? "notice error" : "notice"} role={isError ? "alert" : "status"}>
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Failure({ message }: { message: string }): VNode {
  return (
    <Notice title="That did not work" isError>
      <p>{sentence(message)}</p>
    </Notice>
  );
}

export function NoEvents({ isFiltered }: { isFiltered: boolean }): VNode {
  if (isFiltered) {
    return (
      <Notice title="No event passes these filters">
        <button type="button" class="button" onClick={clearFilters}>Clear the filters</button>
      </Notice>
    );
  }
  return (
    <Notice title="No events yet">
      <p>
        They will appear here as they are written. Add <code>fileDrain()</code>{" "}
        to the application's drains, or pipe it in: <code>npm start | wide ui</code>
      </p>
    </Notice>
  );
}

/** Shows an answer, or why there is none. */
export function Answered<Answer>(
  { asked: { answer, error, isStale }, children }: { asked: Asked<Answer>; children: (answer: Answer) => VNode },
): VNode {
  if (error && !isStale) return <Failure message={error} />;
  return answer
    ? <div aria-busy={isStale}>{children(answer)}</div>
    : <p class="notice waiting" role="status">Reading…</p>;
}
