import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Incident } from "../../questions/incidents.ts";
import type { Explanation } from "../explanation.ts";
import { useAnswer } from "./ask.ts";
import { IncidentCard } from "./incident_card.tsx";
import { Link } from "./link.tsx";
import { Answered, Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { useSearchWindow } from "./search_window.ts";
import { SlowdownCard } from "./slowdown_card.tsx";
import { sentence } from "./text.ts";
import { stretchText } from "./time.ts";
import { asking } from "./view.ts";

type Causes = Explanation["causes"];

/** A slowdown that covers all of the range shows only beside the time before it. */
const LOOK_BACK = 4;
const MOST_SLOWDOWNS = 3;

/** First what is new and goes on, then what has long been so, what is over, and what the client is at fault for. */
function rankOf({ isOver, isClientError }: Pick<Incident, "isOver" | "isClientError">, isUsual = false): number {
  return isClientError ? 3 : isOver ? 2 : Number(isUsual);
}

/** Those that reach into the range. One call that grew is one incident, however many causes describe it. */
function slowdownsAmong(causes: Causes, start: number): Causes {
  const current = causes.filter(({ ended, rate, outsideRate }) =>
    !(Date.parse(ended!) < start) && rate > 2 * outsideRate
  );
  const keys = current.map(({ grew: [call], filter }) => call ? `${call.service} ${call.name}` : filter);
  return current.filter((_, index) => keys.indexOf(keys[index]) === index).slice(0, MOST_SLOWDOWNS);
}

function Incidents(scene: Scene): VNode {
  const { view, version, calmVersion } = scene;
  const [usual, setUsual] = useState<Record<string, boolean>>({});
  const asked = useAnswer("incidents", asking(), version);
  const within = useSearchWindow(scene, null, view.has("since") ? LOOK_BACK : 0);
  // A request that timed out is slow too, and has been listed as a failure.
  const question = within && asking(...within.settings, ["where", "-request:(is:failed)"], ["subject", "slow"]);
  const slow = useAnswer("why", asked.answer && question, calmVersion, 4);

  return (
    <Answered asked={asked}>
      {({ incidents, axis, isCut }) => {
        const slowdowns = slowdownsAmong(slow.answer?.causes ?? [], axis?.start ?? 0);
        const failures = (wanted: number): VNode[] =>
          incidents.flatMap((incident, index) => {
            const { where } = incident, onUsual = (is: boolean): void => setUsual((all) => ({ ...all, [where]: is }));
            return rankOf(incident, usual[where]) === wanted
              ? <IncidentCard key={where} {...{ incident, index, axis, scene, onUsual }} />
              : [];
          });
        const slowness = (wanted: number): VNode[] =>
          slowdowns.filter(({ began, ended }) => rankOf({ isOver: !!ended, isClientError: false }, !began) === wanted)
            .map((cause) => <SlowdownCard key={cause.filter} cause={cause} axis={axis} version={calmVersion} />);
        const cards = [0, 1, 2, 3].flatMap((rank) => [...failures(rank), ...slowness(rank)]);
        const part = within?.part ? ` from ${stretchText(...within.part)}` : "";
        return (
          <div class="incidents">
            {cards.length ? <ul class="cards">{cards}</ul> : <Notice title="Nothing has failed in these events" />}
            <footer>
              <span class={slow.error ? "bad" : slow.answer ? "" : "waiting"}>
                {slow.error
                  ? sentence(slow.error)
                  : !slow.answer
                  ? "Searching for slow requests…"
                  : slowdowns.length
                  ? part && `Slow requests were searched for${part}.`
                  : `No field sets slow requests apart${part}.`}
              </span>
              {isCut && <Link to={[["tab", "errors"]]}>Rarer kinds of failure are under Errors</Link>}
            </footer>
          </div>
        );
      }}
    </Answered>
  );
}

/** What is wrong: each kind of failure and each slowdown once, what still happens first. */
export function IncidentList(scene: Scene): VNode {
  // What was found under other filters must not stand under these.
  return <Incidents key={asking()} {...scene} />;
}
