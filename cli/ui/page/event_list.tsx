import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { type Event, fingerprintOf, hasFailed, routeOf, valueAt } from "../../event.ts";
import { fieldNamed } from "../../filter/terms.ts";
import { compare } from "../../filter/tree.ts";
import { count, counted, duration } from "../../render/quantities.ts";
import { MOST_EVENTS, PAGE_OF_EVENTS } from "../sizes.ts";
import { ask, useAnswer } from "./ask.ts";
import { SettingInput } from "./completer.tsx";
import { tooLarge } from "./exports.tsx";
import { Value } from "./fields.tsx";
import { Link } from "./link.tsx";
import { Answered } from "./notice.tsx";
import { open, type Scene } from "./scene.ts";
import { type Column, Table } from "./table.tsx";
import { inline } from "./text.ts";
import { timeText } from "./time.ts";
import { asking, currentView, remove, type Setting, show, showInstead } from "./view.ts";

const EXPORTED =
  "level service http.method http.path operation message error.message http.status duration_ms request_id";

/** What an event is about: its request, its job, or what it says. */
export function titleOf({ http, operation, message, error, audit, level }: Event): string {
  const request = `${http?.method ?? ""} ${http?.path ?? http?.route ?? ""}`.trim();
  return inline(request || operation || message || error?.message || audit?.[0]?.action || level);
}

function valueIn(event: Event, name: string): VNode | string | undefined {
  if (name === "route") return inline(routeOf(event));
  const field = fieldNamed(name), value = valueAt(event, field);
  if (value === undefined || typeof value === "object" || `${value}`.length > 200) {
    return value === undefined ? undefined : inline(JSON.stringify(value), 80);
  }
  return <Value value={value} filter={compare(field, "=", `${value}`)} />;
}

function summaryOf(event: Event): VNode {
  const title = titleOf(event), remark = inline(event.error?.message || event.message);
  return <>{title} {remark !== title && <span class={hasFailed(event) ? "bad" : "dim"}>{remark}</span>}</>;
}

function removeColumn(name: string): void {
  remove(["column", name]);
  if (currentView().get("sort")?.replace(/^-/, "") === name) showInstead(["sort", ""]);
}

function columnsWith(chosen: string[]): Column<Event>[] {
  return [
    {
      title: "Time",
      sort: "timestamp",
      class: "time",
      cell: ({ timestamp }) => (
        <>
          <span class="dim">{timeText(timestamp, "day")}</span> {timestamp && timeText(timestamp, "exact")}
        </>
      ),
    },
    { title: "Level", class: "level", cell: (event) => <span class={event.level}>{valueIn(event, "level")}</span> },
    { title: "Service", sort: "service", class: "short", cell: (event) => valueIn(event, "service") },
    { title: "Event", sort: "route", class: "wide", cell: summaryOf },
    ...chosen.map((name): Column<Event> => ({
      title: inline(name, 40),
      sort: name,
      class: "short chosen",
      cell: (event) => valueIn(event, name),
      extra: (
        <button
          type="button"
          aria-label={`Remove the column ${inline(name)}`}
          onClick={() => removeColumn(name)}
        >
          ×
        </button>
      ),
    })),
    {
      title: "Status",
      sort: "http.status",
      class: "number",
      cell: (event) => <span class={`status-${Math.floor(event.http?.status! / 100)}`}>{valueIn(event, "status")}
      </span>,
    },
    {
      title: "Took",
      sort: "duration_ms",
      class: "number",
      cell: ({ duration_ms }) => duration_ms !== undefined && duration(duration_ms),
    },
  ];
}

/** The row that has the focus stays, also when new events would push it off the list. */
function useKeepingFocus(events: Event[] | undefined, question: string): Event[] {
  const shown = useRef({ question, events: [] as Event[] });
  const focused = document.activeElement?.closest<HTMLElement>(".events [data-row]")?.dataset.row;
  const isIt = (event: Event): boolean => fingerprintOf(event) === focused;
  const isLost = focused && shown.current.question === question && !events?.some(isIt);
  shown.current = { question, events: [...events ?? [], ...isLost ? shown.current.events.filter(isIt) : []] };
  return shown.current.events;
}

export function EventList({ view, version, timeline }: Scene): VNode {
  const usualSort = view.get("order") === "slowest" ? "-duration_ms" : "-timestamp";
  const sort: Setting = ["sort", view.get("sort") ?? (view.has("order") ? usualSort : "")];
  const question = asking(sort, ["limit", view.get("limit") ?? ""]), chosen = view.getAll("column");
  const asked = useAnswer("events", question, version);
  const events = useKeepingFocus(asked.answer?.events, `${question} ${asked.isStale}`);
  const listed = asked.answer?.events.length ?? 0, all = Math.max(timeline?.records ?? 0, listed);

  async function load(): Promise<unknown[][]> {
    const fields = [...new Set([...EXPORTED.split(" "), ...chosen])];
    const { rows, isCut } = await ask("cells", asking(sort, ...fields.map((field): Setting => ["field", field])));
    if (isCut) throw tooLarge();
    return [["timestamp", ...fields], ...rows];
  }
  const caption = (
    <span class="toolbar">
      {listed < all && `${count(listed)} of `}
      {counted(all, "event")}
      <SettingInput
        label="Add a column"
        placeholder="Add a column…"
        isName
        value=""
        onSubmit={(name) => name && show(["column", name])}
      />
    </span>
  );
  return (
    <Answered asked={asked}>
      {() => (
        <>
          <Table
            name="events"
            columns={columnsWith(chosen)}
            rows={events}
            keyOf={fingerprintOf}
            opened={view.get("event")}
            {...{ caption, usualSort, open, load }}
          />
          {listed < all && listed % PAGE_OF_EVENTS === 0 && (
            <footer>
              {listed < MOST_EVENTS
                ? <Link class="button" to={[["limit", `${listed + 3 * PAGE_OF_EVENTS}`]]}>Show more</Link>
                : "Narrow the time or add a filter to see the others. Copy and CSV take them all."}
            </footer>
          )}
        </>
      )}
    </Answered>
  );
}
