import type { VNode } from "preact";
import { count, counted, percent } from "../../render/quantities.ts";
import type { Explanation as Explained } from "../explanation.ts";
import { ask, useAnswer } from "./ask.ts";
import { Conditions, ConditionText, Growths, rateText, whenText } from "./cause.tsx";
import { Choice } from "./choice.tsx";
import { SettingInput } from "./completer.tsx";
import { eachTermOf, isoOf, leavingOut, typedFilters, withZone } from "./conditions.ts";
import { Explanation, Line } from "./explanation.tsx";
import { Link } from "./link.tsx";
import { Answered, Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { type Selection, selectionIn, selectionText } from "./selection.ts";
import { type Column, Table } from "./table.tsx";
import { inline, sentence } from "./text.ts";
import { asking, currentView, filtersOf, type Setting, show } from "./view.ts";

type Finding = Explained["findings"][number];

/** Each named subject: its words, what its requests do, and the filter for its events. */
const SUBJECTS = new Map([
  ["errors", ["Failing events", "fail", "is:failed"]],
  ["slow", ["Slow events", "are slow", ""]],
  ["selection", ["The filtered events", "pass the filters", ""]],
]);
const BASELINES = [
  ["", "No baseline"],
  ...["15m", "1h", "6h", "24h", "7d"].map((age) => [age, `Against the ${age} before`]),
];

/** What lists the subject's own events. Slowness is no filter, so the slowest come first instead. */
function eventsOf(subject: string): Setting[] {
  const filter = SUBJECTS.get(subject)?.[2] ?? subject;
  const terms: Setting[] = !filter ? [] : selectionIn(filter) ? typedFilters(filter) : [["where", filter]];
  return [["tab", "events"], ...terms, ["sort", subject === "slow" ? "-duration_ms" : ""]];
}

function CauseCard({ cause, subject }: { cause: Explained["causes"][number]; subject: string }): VNode {
  const { filter, began, ended } = cause;
  // The other events of its last request start a little later.
  const meanwhile: Setting[] = selectionIn(subject) ? [] : [
    ...began ? [["since", began] as Setting] : [],
    ...ended ? [["until", isoOf(Date.parse(ended) + (filter.startsWith("request:") ? 1000 : 1))] as Setting] : [],
  ];
  return (
    <li class="card is-bad">
      <div class="story">
        <h3>
          <Conditions {...cause} />
        </h3>
        <Explanation>
          <Line name="Rate">{rateText(cause, SUBJECTS.get(subject)?.[1] ?? "are selected")}</Line>
          <Line name="When">{!selectionIn(subject) && whenText(cause)}</Line>
          <Growths grew={cause.grew} />
        </Explanation>
      </div>
      <div class="figure">
        <p>
          <b>{percent(cause.share)}</b> <span class="dim">of them, {counted(cause.count, "request")}</span>
        </p>
        <Share value={cause.share} isChosen />
        <p class="actions">
          <Link class="button" title="Search for causes within these requests" to={eachTermOf(filter)}>Narrow</Link>
          <Link class="button" title="Search for causes in the other requests" to={[leavingOut(filter)]}>
            Leave out
          </Link>
          <Link class="button" to={[...eventsOf(subject), ...eachTermOf(filter), ...meanwhile]}>Events</Link>
        </p>
      </div>
    </li>
  );
}

function Share({ value, isChosen }: { value: number; isChosen?: boolean }): VNode {
  return (
    <span class="track">
      <i class={isChosen ? "failed" : ""} style={{ width: `${value * 100}%` }} />
    </span>
  );
}

function shareColumn(title: string, sort: "share" | "restShare"): Column<Finding> {
  const cell = (finding: Finding): VNode => (
    <>
      {percent(finding[sort])} <Share value={finding[sort]} isChosen={sort === "share"} />
    </>
  );
  return { title, sort, class: "number share", cell };
}

const COLUMNS: Column<Finding>[] = [
  { title: "Value", sort: "field", class: "wide", cell: (finding) => <ConditionText {...finding} /> },
  shareColumn("In these", "share"),
  shareColumn("In the rest", "restShare"),
  { title: "Requests", sort: "support", class: "number", cell: ({ support }) => count(support) },
];

/** Whatever else changed at that time, such as a version, sets a selection apart from other times too. */
function SelectionLinks({ from, to, low, high, onlyFailures }: Selection): VNode {
  const meanwhile: Setting[] = [["since", isoOf(from)], ["until", isoOf(to)]];
  const isAllOfRange = meanwhile.every((setting) => currentView().has(...setting));
  return (
    <>
      {(low || high || onlyFailures) && !isAllOfRange && <Link to={meanwhile}>Compare only with that time</Link>}
      <Link to={[...meanwhile, ["tab", ""], ["subject", ""]]}>Zoom in</Link>
    </>
  );
}

function Verdict({ why, subject, question }: { why: Explained; subject: string; question: string }): VNode {
  const { chosen, rest, causes, findings, notes, grew, doubt } = why, selection = selectionIn(subject);
  const load = async (): Promise<unknown[][]> => [
    ["field", "operator", "value", "service", "share", "rest_share", "requests"],
    ...(await ask("why", `${question}&whole`)).findings.map((
      { field, operator, value, service, share, restShare, support },
    ) => [field, operator, value, service, share, restShare, support]),
  ];
  return (
    <div class="why">
      <p class="toolbar summary">
        <span>
          <b>{count(chosen)}</b> {selection ? selectionText(selection) : inline(why.subject)}, compared with{" "}
          {counted(rest, "other")}
        </span>
        {selection && <SelectionLinks {...selection} />}
        {chosen > 0 && <Link to={eventsOf(subject)}>List them</Link>}
        {notes.map((note) => <span key={note} class="warn">{sentence(note)}</span>)}
      </p>
      {causes.length
        ? <ul class="cards">{causes.map((cause) => <CauseCard key={cause.filter} {...{ cause, subject }} />)}</ul>
        : (
          <Notice
            title={doubt
              ? `Cannot tell: ${doubt}`
              : chosen && rest
              ? "No cause stands out by more than chance would"
              : "There is nothing to compare"}
          >
            {grew.length > 0 && (
              <Explanation>
                <Growths grew={grew} />
              </Explanation>
            )}
          </Notice>
        )}
      {findings.length > 0 && (
        <Table
          name="findings"
          caption="Values that go with them, which need not be what causes them"
          columns={COLUMNS}
          rows={findings}
          keyOf={({ filter }) => filter}
          open={({ filter }) => show(...eventsOf(subject), ["where", filter])}
          load={load}
        />
      )}
    </div>
  );
}

/** What sets the failing, the slow or the selected events apart from the rest. */
export function WhyView({ view, calmVersion, timeline }: Scene): VNode {
  const subject = view.get("subject") ?? "errors", baseline = view.has("since") ? view.get("baseline") ?? "" : "";
  const question = asking(["subject", subject], ["baseline", baseline], ["sort", view.get("sort") ?? ""]);
  const isEmpty = subject === "selection" && !filtersOf(view).length;
  const asked = useAnswer("why", isEmpty ? undefined : question, calmVersion);
  return (
    <>
      <div class="toolbar controls">
        <span class="dim">Explain</span>
        {[...SUBJECTS].map(([name, [words]]) => (
          <button
            key={name}
            type="button"
            class="button"
            aria-pressed={name === subject}
            onClick={() => show(["subject", name])}
          >
            {words}
          </button>
        ))}
        <SettingInput
          label="Events to explain"
          placeholder="or any, such as status=429"
          value={SUBJECTS.has(subject) || selectionIn(subject) ? "" : subject}
          onSubmit={(text) => show(["subject", withZone(text, timeline?.latest)])}
        />
        {view.has("since") && subject !== "selection" && (
          <Choice
            label="Baseline"
            value={baseline}
            choices={BASELINES}
            choose={(to) => show(["baseline", to])}
          />
        )}
      </div>
      {isEmpty
        ? (
          <Notice title="Nothing is filtered">
            <p>Add a filter, and its events are compared with the others of that time.</p>
          </Notice>
        )
        : (
          <Answered asked={asked.isStale && !view.has("sort") ? { isStale: true } : asked}>
            {(why) => <Verdict {...{ why, subject, question }} />}
          </Answered>
        )}
    </>
  );
}
