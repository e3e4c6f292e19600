import type { VNode } from "preact";
import type { Axis } from "../../questions/axis.ts";
import { duration } from "../../render/quantities.ts";
import type { Explanation as Explained } from "../explanation.ts";
import { useAnswer } from "./ask.ts";
import { Conditions, Growths, rateText } from "./cause.tsx";
import { eachTermOf } from "./conditions.ts";
import { Explanation, Line } from "./explanation.tsx";
import { Card, ongoingText } from "./incident_card.tsx";
import { Link } from "./link.tsx";
import { Sparkline } from "./sparkline.tsx";
import { facts, inline } from "./text.ts";
import { timeText } from "./time.ts";
import { asking } from "./view.ts";

interface SlowdownProps {
  cause: Explained["causes"][number];
  axis: Axis | null;
  version: string;
}

/** Requests that succeed, but are slow for their route. */
export function SlowdownCard({ cause, axis, version }: SlowdownProps): VNode {
  const { began, ended, grew, filter, conditions } = cause;
  const { answer: timeline, isStale } = useAnswer("timeline", asking(["where", `${filter} -is:failed`]), version, 5);
  const route = conditions.find(({ field }) => field === "http.route")?.value;
  const start = began && `${timeText(began)}${Date.parse(began) < axis?.start! ? ", before this range" : ""}`;
  return (
    <Card
      state={ended ? "Over" : began ? ongoingText(axis) : "Steady"}
      tone={ended ? "past" : began ? "bad" : "warn"}
      title={route ? `Slow requests to ${inline(route)}` : "Slow requests"}
      where={facts(grew[0]?.service, "they succeed, but are slow for their route")}
      figure={
        <>
          <p>
            <b class={isStale ? "waiting" : ""}>{duration(timeline?.total.p95)}</b> <span class="dim">p95</span>
          </p>
          <Sparkline values={timeline?.steps.map(({ p95 }) => p95) ?? []} label="p95 over time" />
        </>
      }
      actions={
        <>
          <Link class="button" to={[["tab", "events"], ...eachTermOf(filter), ["sort", "-duration_ms"]]}>Events</Link>
          <Link class="button" to={[["tab", "why"], ["subject", "slow"]]}>Why</Link>
        </>
      }
    >
      <Explanation>
        <Line name="Began">
          {start || "Before the time that was searched"}
          {ended && `. The last was at ${timeText(ended)}`}
        </Line>
        <Line name="Cause">
          <Conditions {...cause} />
          <p class="dim">{rateText(cause, "are slow")}</p>
        </Line>
        <Growths grew={grew.slice(0, 2)} />
      </Explanation>
    </Card>
  );
}
