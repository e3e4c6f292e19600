import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Event } from "../../event.ts";
import { useAnswer, useStatus } from "./ask.ts";
import { Charts } from "./charts.tsx";
import { ErrorGroups } from "./error_groups.tsx";
import { EventDetail } from "./event_detail.tsx";
import { EventList } from "./event_list.tsx";
import { FilterBar } from "./filter_bar.tsx";
import { isTyping, moveFocus } from "./keys.ts";
import { Answered, Failure, NoEvents } from "./notice.tsx";
import { RouteTable } from "./route_table.tsx";
import { SqlConsole } from "./sql_console.tsx";
import { TopBar } from "./top_bar.tsx";
import { filtersOf, show, useView } from "./view.ts";
import { WhyRanking } from "./why_ranking.tsx";

const TABS = [["", "Events"], ["errors", "Errors"], ["why", "Why"], ["routes", "Routes"], ["sql", "SQL"]];
const MOVES: Record<string, number> = { j: 1, ArrowDown: 1, k: -1, ArrowUp: -1 };

function useKeys(isOpen: boolean, close: () => void): void {
  useEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const { key } = event;
      if (isTyping(event)) return;
      if (key === "Escape") return close();
      if (key === "/") document.getElementById("filter")!.focus();
      else if (key === "?") document.getElementById("keys")!.togglePopover();
      else if (/^[1-5]$/.test(key)) show(["tab", TABS[Number(key) - 1][0]]);
      else if (key in MOVES) {
        const row = moveFocus(MOVES[key]);
        if (isOpen && row?.closest(".events")) row.click();
      } else return;
      event.preventDefault();
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, [isOpen]);
}

export function App(): VNode {
  const view = useView();
  const { status, error } = useStatus();
  const [isPaused, setPaused] = useState(false);
  const [opened, open] = useState<Event>();
  useKeys(!!opened, () => open(undefined));

  // The rows hold still while one of them is being read.
  const isLive = !isPaused && !opened;
  const shownVersion = useRef(0);
  if (status && (isLive || !shownVersion.current)) shownVersion.current = status.version;
  const version = shownVersion.current;

  const tab = view.get("tab") ?? "";
  const filters = `${new URLSearchParams(filtersOf(view))}`;
  const listing = new URLSearchParams([...view].filter(([name]) => name === "order" || name === "limit"));
  const overview = useAnswer("overview", `${filters}&${listing}`, version);
  const scroller = useRef<HTMLDivElement>(null);
  useEffect(() => scroller.current!.scrollTo(0, 0), [tab, filters, view.get("order")]);

  function panel(): VNode {
    if (error) return <Failure message={error} />;
    if (tab === "errors") return <ErrorGroups filters={filters} version={version} open={open} />;
    if (tab === "why") {
      return <WhyRanking filters={filters} subject={view.get("subject") ?? "errors"} version={version} />;
    }
    if (tab === "sql") return <SqlConsole filters={filters} />;
    return (
      <Answered asked={overview}>
        {(answer) =>
          !answer.stats.events
            ? <NoEvents isFiltered={!!filters} />
            : tab === "routes"
            ? <RouteTable {...answer.stats} />
            : <EventList {...answer} isSlowest={view.get("order") === "slowest"} opened={opened} open={open} />}
      </Answered>
    );
  }

  return (
    <>
      <TopBar status={status} isLive={isLive} toggleLive={() => (setPaused(isLive), isLive || open(undefined))} />
      <FilterBar view={view} />
      <div aria-busy={overview.isStale}>{overview.answer && <Charts stats={overview.answer.stats} />}</div>
      <div class="panes">
        <main>
          <nav aria-label="Views">
            {TABS.map(([name, words]) => (
              <button
                key={name}
                type="button"
                aria-current={name === tab}
                onClick={() => show(["tab", name])}
              >
                {words}
              </button>
            ))}
          </nav>
          <div class="panel" ref={scroller}>{panel()}</div>
        </main>
        {opened && <EventDetail event={opened} version={version} open={open} />}
      </div>
    </>
  );
}
