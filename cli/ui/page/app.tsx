import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { parseDuration } from "../../input/spellings.ts";
import type { Status } from "../source.ts";
import { fresh, useAnswer, useStatus } from "./ask.ts";
import { Charts } from "./charts.tsx";
import { Comparing } from "./comparing.tsx";
import { ErrorGroups } from "./error_groups.tsx";
import { EventDetail } from "./event_detail.tsx";
import { EventList } from "./event_list.tsx";
import { FieldTable } from "./field_table.tsx";
import { FilterBar } from "./filter_bar.tsx";
import { IncidentList } from "./incident_list.tsx";
import { isTyping, moveFocus } from "./keys.ts";
import { Link } from "./link.tsx";
import { Failure, NoEvents } from "./notice.tsx";
import { RouteTable } from "./route_table.tsx";
import { type Scene, useCalm } from "./scene.ts";
import { SqlConsole } from "./sql_console.tsx";
import { TokenForm } from "./token_form.tsx";
import { TopBar } from "./top_bar.tsx";
import { asking, currentView, filtersOf, show, useView } from "./view.ts";
import { WhyView } from "./why_view.tsx";

const TABS: [name: string, words: string, Tab: (scene: Scene) => VNode][] = [
  ["", "Incidents", IncidentList],
  ["events", "Events", EventList],
  ["errors", "Errors", ErrorGroups],
  ["why", "Why", WhyView],
  ["routes", "Routes", RouteTable],
  ["fields", "Fields", FieldTable],
  ["compare", "Compare", Comparing],
  ["sql", "SQL", SqlConsole],
];
const MOVES: Record<string, number> = { j: 1, ArrowDown: 1, k: -1, ArrowUp: -1 };
const TICK_MS = 3000;

function onKey(event: KeyboardEvent): void {
  const { key } = event, isOpen = currentView().has("event");
  if (isTyping(event)) return;
  if (key === "Escape") return show(["event", ""]);
  if (key === "/") document.getElementById("filter")?.focus();
  else if (key === "?") document.getElementById("keys")!.togglePopover();
  else if (TABS[Number(key) - 1]) show(["tab", TABS[Number(key) - 1][0]]);
  // The arrows scroll, until a row has the focus.
  else if (key in MOVES && (key.length === 1 || (event.target as Element).closest("[data-row]"))) {
    const row = moveFocus(MOVES[key]);
    if (isOpen && row?.closest(".events")) row.click();
  } else return;
  event.preventDefault();
}

/** Changes with the events, and for a range such as the last 5 minutes, with the clock. */
function useVersion(view: URLSearchParams, status: Status | undefined, isLive: boolean): string {
  const [tick, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => document.hidden || setTick((tick) => tick + 1), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  const moves = ["since", "until"].some((name) => parseDuration(view.get(name)) !== undefined);
  const shown = useRef("");
  if (status && (isLive || !shown.current)) shown.current = `${status.version} ${status.isLoading} ${moves && tick}`;
  return shown.current;
}

function Workspace({ view, version }: { view: URLSearchParams; version: string }): VNode {
  const asked = useAnswer("timeline", asking(["by", view.get("by") ?? ""]), version);
  const timeline = fresh(asked), calmVersion = useCalm(version);
  const range = new URLSearchParams(filtersOf(view).filter(([name]) => name === "since" || name === "until"));
  const changes = fresh(useAnswer("versions", `${range}`, calmVersion, 1))?.changes ?? [];
  const scene = { view, version, calmVersion, timeline, changes };

  // An address with the list's order and no tab is one of the list.
  const wanted = view.get("tab") ?? (view.has("order") || view.has("limit") ? "events" : "");
  const [tab, , Tab] = TABS.find(([name]) => name === wanted) ?? TABS[0];
  const error = !asked.isStale && asked.error;
  return (
    <>
      <FilterBar view={view} latest={asked.answer?.axis?.latest} />
      <main>
        <Charts view={view} timeline={asked.answer} isStale={asked.isStale} changes={changes} />
        <nav aria-label="Views">
          {TABS.map(([name, words]) => <Link key={name} to={[["tab", name]]} isCurrent={name === tab}>{words}</Link>)}
        </nav>
        <div class="panel">
          {error
            ? <Failure message={error} />
            : timeline?.records === 0
            ? <NoEvents isFiltered={filtersOf(view).length > 0} />
            : <Tab {...scene} />}
        </div>
      </main>
      {view.has("event") && <EventDetail fingerprint={view.get("event")!} version={version} />}
    </>
  );
}

export function App(): VNode {
  const view = useView();
  const { status, error, needsToken } = useStatus();
  const [isPaused, setPaused] = useState(false);
  useEffect(() => addEventListener("keydown", onKey), []);
  // The rows hold still while one of them is being read.
  const isLive = !isPaused && !view.has("event");
  const version = useVersion(view, status, isLive);
  return (
    <>
      <TopBar status={status} isLive={isLive} toggleLive={() => (setPaused(isLive), isLive || show(["event", ""]))} />
      {status
        ? <Workspace view={view} version={version} />
        : error && <main>{needsToken ? <TokenForm /> : <Failure message={error} />}</main>}
    </>
  );
}
