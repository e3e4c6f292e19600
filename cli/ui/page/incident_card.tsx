import type { ComponentChildren, VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { Axis } from "../../questions/axis.ts";
import type { Incident } from "../../questions/incidents.ts";
import type { Onset } from "../../questions/onset.ts";
import { count, percent } from "../../render/quantities.ts";
import type { Explanation as Explained } from "../explanation.ts";
import { ask, type Asked, useAnswer } from "./ask.ts";
import { Conditions, Growths, rateText } from "./cause.tsx";
import { isoOf } from "./conditions.ts";
import { ErrorTitle } from "./error_groups.tsx";
import { Explanation, Line } from "./explanation.tsx";
import { asRow } from "./keys.ts";
import { Link } from "./link.tsx";
import { open, type Scene } from "./scene.ts";
import { type SearchWindow, useSearchWindow } from "./search_window.ts";
import { Sparkline } from "./sparkline.tsx";
import { facts, sentence } from "./text.ts";
import { stretchText, timeText } from "./time.ts";
import { asking } from "./view.ts";

/** Causes are searched for unasked in so many incidents. Fewer failures than this cannot show one. */
const [MOST_SEARCHED, LEAST_FAILURES, MOST_CAUSES] = [5, 3, 2];
/** Logs whose latest event is older than this say nothing about now. */
const RECENT_MS = 5 * 60_000;

/** What to call something that has not ended. */
export const ongoingText = (axis: Axis | null): string =>
  Date.now() - (axis?.latest ?? 0) < RECENT_MS ? "Still happening" : "Happening at the last event";

interface CardProps {
  state: string;
  /** `bad` for what needs attention, `warn` for what may, and `past`. */
  tone: string;
  title: ComponentChildren;
  where: string;
  figure: ComponentChildren;
  actions: ComponentChildren;
  children: ComponentChildren;
  row?: object;
}

export function Card({ state, tone, title, where, figure, actions, children, row }: CardProps): VNode {
  return (
    <li class={`card is-${tone}`} {...row}>
      <div class="story">
        <p class="dim">
          <span class="state">{state}</span> {where}
        </p>
        <h3>{title}</h3>
        {children}
      </div>
      <div class="figure">
        {figure}
        <p class="actions">{actions}</p>
      </div>
    </li>
  );
}

function beganText({ first, last, isOver, count }: Incident, axis: Axis, { began, isSteady, eased }: Onset): string {
  const start = began ?? first!, remark = start < axis.start ? ", before this range" : "";
  if (count === 1 && start === last) return `Once, at ${timeText(start)}`;
  const ending = eased ? `. It eased at ${timeText(eased)}` : isOver ? `. The last was at ${timeText(last)}` : "";
  return `${isSteady && !isOver ? "At a steady rate since " : ""}${timeText(start)}${remark}${ending}`;
}

function Causes({ asked: { answer, error }, within }: { asked: Asked<Explained>; within?: SearchWindow }): VNode {
  const part = within?.part ? ` (searched from ${stretchText(...within.part)})` : "";
  if (!answer?.causes.length) {
    const none = answer?.rest
      ? "No field sets these requests apart from the others"
      : "No other request to compare with";
    return (
      <Line name="Cause">
        <span class={error ? "bad" : answer ? "dim" : "dim waiting"}>
          {error ? sentence(error) : answer ? none + part : "Searching…"}
        </span>
      </Line>
    );
  }
  const causes = answer.causes.slice(0, MOST_CAUSES);
  return (
    <>
      {causes.map((cause) => (
        <Line key={cause.filter} name="Cause">
          <Conditions {...cause} />
          <p class="dim">
            {rateText(cause, "fail this way")}
            {cause.share < 0.9 && `. That is ${percent(cause.share)} of these failures`}
            {part}
          </p>
        </Line>
      ))}
      <Growths grew={causes[0].grew.slice(0, 1)} />
    </>
  );
}

interface IncidentProps {
  incident: Incident;
  axis: Axis | null;
  index: number;
  scene: Scene;
  /** Is told whether it is nothing new, once that is known. */
  onUsual(isUsual: boolean): void;
}

/** One kind of failure. Its start and its cause take longer to find, and are filled in. */
export function IncidentCard({ incident, axis, index, scene, onUsual }: IncidentProps): VNode {
  const { where, service, routes, alsoFailed, last, isOver, isClientError, trend } = incident;
  const { calmVersion } = scene, isSearched = index < MOST_SEARCHED && incident.count >= LEAST_FAILURES;
  const history = useMemo(
    () => last === null ? undefined : asking(["subject", where], ["in", service], ["last", `${last}`]),
    [asking(), calmVersion],
  );
  const onset = useAnswer("onset", history, calmVersion, index < MOST_SEARCHED ? 2 : 6);
  const within = useSearchWindow(scene, axis && axis.start + trend.lastIndexOf(Math.max(...trend)) * axis.stepMs);
  const question = isSearched && within ? asking(...within.settings, ["subject", where]) : undefined;
  const why = useAnswer("why", question, calmVersion, index ? 4 : 3);
  const { isSteady, eased } = onset.answer ?? {};
  useEffect(() => onUsual(!!(isSteady || eased)), [isSteady, eased]);

  const states = {
    Undated: last === null,
    Over: isOver,
    Eased: eased,
    Steady: isSteady,
    Once: onset.answer?.began === last,
  };
  const state = Object.entries(states).find(([, holds]) => holds)?.[0] ?? ongoingText(axis);

  async function openLatest(): Promise<void> {
    const near = last === null ? "" : isoOf(last - 1000);
    const { events: [event] } = await ask("events", asking(["where", where], ["since", near], ["limit", "1"]));
    if (event) open(event);
  }

  return (
    <Card
      row={asRow(index, where, openLatest)}
      state={state}
      tone={isOver ? "past" : isClientError || state !== ongoingText(axis) ? "warn" : "bad"}
      title={<ErrorTitle {...incident} />}
      where={facts(
        service,
        routes.length > 2 ? `${routes.length} routes` : routes.join(", "),
        isClientError && "answered 4xx",
        alsoFailed.length > 0 && `also failed: ${alsoFailed.join(", ")}`,
      )}
      figure={
        <>
          <p>
            <b>{count(incident.count)}</b> <span class="dim">{incident.count === 1 ? "failure" : "failures"}</span>
          </p>
          <Sparkline values={trend} label="Failures over time" />
        </>
      }
      actions={
        <>
          <button type="button" class="button" onClick={(event) => (event.stopPropagation(), openLatest())}>
            Latest
          </button>
          <Link class="button" to={[["tab", "events"], ["where", where]]}>Events</Link>
          <Link class="button" to={[["tab", "why"], ["subject", where]]}>Why</Link>
        </>
      }
    >
      <Explanation why={incident.why} fix={incident.fix}>
        <Line name="Began">
          {last !== null &&
            (onset.answer
              ? beganText(incident, axis!, onset.answer)
              : <span class={onset.error ? "bad" : "dim waiting"}>{sentence(onset.error ?? "Looking back…")}</span>)}
        </Line>
        {isSearched && <Causes asked={why} within={within} />}
      </Explanation>
    </Card>
  );
}
