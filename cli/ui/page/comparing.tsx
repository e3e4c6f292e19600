import type { VNode } from "preact";
import type { Change } from "../../comparison/changes.ts";
import type { ErrorGroup } from "../../failures/groups.ts";
import { filterText } from "../../filter/text.ts";
import { allOf, between, compare } from "../../filter/tree.ts";
import type { Comparison } from "../../questions/compare.ts";
import type { VersionChange } from "../../questions/versions.ts";
import { count, counted, duration, percent } from "../../render/quantities.ts";
import { useAnswer } from "./ask.ts";
import { Choice } from "./choice.tsx";
import { SettingInput } from "./completer.tsx";
import { asWhere, typedFilters, withZone } from "./conditions.ts";
import { ErrorTitle } from "./error_groups.tsx";
import { Link } from "./link.tsx";
import { Answered, Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { selectionIn } from "./selection.ts";
import { type Column, Table } from "./table.tsx";
import { facts, inline } from "./text.ts";
import { stretchText } from "./time.ts";
import { asking, type Setting, show } from "./view.ts";

const PERIODS = [
  ["", "An earlier period…"],
  ...["15m", "1h", "6h", "24h", "7d"].map((age) => [age, `The ${age} before this range`]),
];

const sides = (before: string, after: string): Setting[] => [
  ["tab", "compare"],
  ["before", before],
  ["after", after],
  ["baseline", ""],
];

/** The settings that compare a service's two versions. */
export function comparisonOf({ service, from, to }: VersionChange): Setting[] {
  const of = (version: string): string =>
    filterText(allOf([compare("service", "=", service), compare("version", "=", version)]));
  return sides(of(from), of(to));
}

function amount({ kind }: Change, value: number): string {
  return kind === "failures" ? percent(value) : kind === "latency" ? duration(value) : `${Number(value.toFixed(1))}`;
}

const COLUMNS: Column<Change>[] = [
  { title: "Route", sort: "route", class: "wide", cell: ({ route }) => inline(route) || "(none)" },
  { title: "Service", sort: "service", class: "short", cell: ({ service }) => inline(service) },
  { title: "What", sort: "measure", cell: ({ measure }) => inline(measure) },
  { title: "Before", sort: "before", class: "number", cell: (change) => amount(change, change.before) },
  { title: "After", sort: "after", class: "number", cell: (change) => amount(change, change.after) },
  {
    title: "Change",
    sort: "isWorse",
    cell: ({ isWorse, before, after }) => (
      <b class={isWorse ? "bad" : "good"}>
        {facts(isWorse ? "worse" : "better", before && after && `×${Number((after / before).toPrecision(2))}`)}
      </b>
    ),
  },
];

/** @param side The filter of the side that has them. */
function Errors(
  { title, groups, tone, side }: { title: string; groups: ErrorGroup[]; tone: string; side: string },
): VNode | null {
  return !groups.length ? null : (
    <section>
      <h3>{title}</h3>
      <ul>
        {groups.map((group) => (
          <li key={group.where}>
            <b class={`number ${tone}`}>{count(group.count)}</b>
            <Link to={[["tab", "events"], ...typedFilters(side), ["where", group.where]]}>
              <ErrorTitle {...group} />
            </Link>
            <span class="dim">{inline(group.service)}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

function nameOf({ name, events }: Comparison["before"]): VNode {
  const period = selectionIn(name);
  return (
    <>
      <b>{period ? stretchText(period.from, period.to) : /^since=\S+$/.test(name) ? "This range" : inline(name)}</b>
      {" "}
      <span class="dim">({counted(events, "event")})</span>
    </>
  );
}

function Differences(comparison: Comparison): VNode {
  const { before, after, newErrors, goneErrors, rareErrors, changes, newRoutes, goneRoutes } = comparison;
  const routes = (title: string, only: Comparison["newRoutes"]): VNode | false =>
    only.length > 0 && (
      <section>
        <h3>{title}</h3>
        <p class="dim">{facts(...only.slice(0, 30).map(({ service, route }) => `${route} in ${service}`))}</p>
      </section>
    );
  const whole = [
    ["kind", "service", "route", "what", "before", "after", "is_worse"],
    ...changes.map(({ kind, service, route, measure, before, after, isWorse }) => [
      ...[kind, service, route, measure],
      ...[before, after, isWorse],
    ]),
    ...newErrors.map((
      { service, routes, message, count },
    ) => ["errors", service, routes[0]?.route, message, 0, count, true]),
    ...goneErrors.map((
      { service, routes, message, count },
    ) => ["errors", service, routes[0]?.route, message, count, 0, false]),
  ];
  return (
    <div class="differences">
      <p class="summary">{nameOf(after)} against {nameOf(before)}</p>
      {!(newErrors.length + goneErrors.length + changes.length) && (
        <Notice title="Nothing differs by more than chance would" />
      )}
      <Errors title="New errors" groups={newErrors} tone="bad" side={after.name} />
      {changes.length > 0 && (
        <Table
          name="changes"
          caption={`${counted(changes.length, "change")} that chance does not explain`}
          columns={COLUMNS}
          rows={changes}
          open={({ service, route }) =>
            show(["tab", "events"], ...typedFilters(after.name), asWhere(compare("service", "=", service)), [
              "route",
              route,
            ])}
          load={() => Promise.resolve(whole)}
        />
      )}
      <Errors title="Errors that are gone" groups={goneErrors} tone="good" side={before.name} />
      <Errors title="Seen only after, but too seldom to call new" groups={rareErrors} tone="warn" side={after.name} />
      {routes("Routes only after", newRoutes)}
      {routes("Routes only before", goneRoutes)}
    </div>
  );
}

/** What changed between two versions or periods, or between the events of any two filters. */
export function Comparing({ view, calmVersion, timeline, changes }: Scene): VNode {
  const baseline = view.has("since") && !view.has("before") && !view.has("after") ? view.get("baseline") ?? "" : "";
  const isUnset = !baseline && !view.has("before") && !view.has("after");
  const chosen = isUnset && changes.length ? new URLSearchParams(comparisonOf(changes.at(-1)!)) : view;
  const [before, after] = [chosen.get("before") ?? "", chosen.get("after") ?? ""];
  const question = asking(["before", before], ["after", after], ["baseline", baseline], [
    "sort",
    view.get("sort") ?? "",
  ]);
  const isReady = !!baseline || (!!before && !!after);
  const asked = useAnswer("compare", isReady ? question : undefined, calmVersion);
  const typed = (text: string): string => withZone(text, timeline?.latest);
  const axis = timeline?.axis;
  const [start, middle, end] = [0, 0.5, 1].map((share) =>
    axis ? axis.start + Math.ceil(axis.steps * share) * axis.stepMs : 0
  );
  return (
    <>
      <div class="toolbar controls">
        <span class="dim">Before</span>
        <SettingInput
          label="Before"
          placeholder="version=1.4"
          value={before}
          onSubmit={(text) => show(...sides(typed(text), after))}
        />
        <span class="dim">After</span>
        <SettingInput
          label="After"
          placeholder="version=1.5"
          value={after}
          onSubmit={(text) => show(...sides(before, typed(text)))}
        />
        {axis && (
          <Link class="button" to={sides(filterText(between(start, middle)), filterText(between(middle, end)))}>
            The halves of this range
          </Link>
        )}
        {view.has("since") && (
          <Choice
            label="Earlier period"
            value={baseline}
            choices={PERIODS}
            choose={(to) => show(...sides("", ""), ["baseline", to])}
          />
        )}
      </div>
      {isReady
        ? <Answered asked={asked}>{(comparison) => <Differences {...comparison} />}</Answered>
        : (
          <Notice title="Choose two sides">
            <p>Each is a filter, such as a version or a stretch of time. Press Enter after each.</p>
          </Notice>
        )}
    </>
  );
}
