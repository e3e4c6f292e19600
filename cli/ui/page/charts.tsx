import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { filterOfPart } from "../../questions/breakdown.ts";
import type { Step } from "../../questions/stats.ts";
import type { Timeline } from "../../questions/timeline.ts";
import type { VersionChange } from "../../questions/versions.ts";
import { count, counted, duration, percent } from "../../render/quantities.ts";
import { Chart } from "./chart.tsx";
import { comparisonOf } from "./comparing.tsx";
import { SettingInput } from "./completer.tsx";
import { asWhere } from "./conditions.ts";
import { Link } from "./link.tsx";
import type { Series } from "./plot.tsx";
import { selectionIn } from "./selection.ts";
import { inline } from "./text.ts";
import { lengthText, timeText } from "./time.ts";
import { show } from "./view.ts";

type Group = NonNullable<Timeline["groups"]>[number];

const PERCENTILES = ["p50", "p95", "p99"] as const;
const MOST_CHANGES = 4;
/** A silence is worth a word once it has lasted so many steps. */
const SILENT_STEPS = 4;

const colorOf = ({ value }: Group, index: number): string =>
  value === null ? "--others" : `--series-${value === undefined ? "rest" : index}`;

/** The tallest first, so that each is drawn over the one that it is part of. */
function stacked(groups: Group[], measure: "count" | "errors"): Series[] {
  return groups.map((group, index) => ({
    color: colorOf(group, index),
    values: group.steps.map((_, step) =>
      groups.slice(0, index + 1).reduce((sum, { steps }) => sum + steps[step][measure], 0)
    ),
  })).reverse();
}

/** @param logarithms Those of the durations that must fit. */
function decadesOf(logarithms: number[]): [number, number] {
  const [low, high] = logarithms.length ? [Math.min(...logarithms), Math.max(...logarithms)] : [0, 3];
  // At least two whole decades are named on the axis.
  return Math.floor(high) > Math.ceil(low)
    ? [low, high]
    : [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
}

function Legend({ groups, by, pointed }: { groups: Group[]; by: string; pointed?: number }): VNode {
  return (
    <ul class="legend" aria-label={`Values of ${inline(by)}`}>
      {groups.map((group, index) => {
        const { value, total, steps } = group, words = value === null ? "(none)" : inline(value, 40) || '""';
        const filter = filterOfPart({ service: "", label: value ?? null, hasMethod: !value?.startsWith("/") }, by);
        return (
          <li key={index} class="key" style={{ "--dot": `var(${colorOf(group, index)})` }}>
            {value === undefined ? "others" : <Link to={[asWhere(filter)]}>{words}</Link>}{" "}
            <span class="dim">{count((steps[pointed!] ?? total).count)}</span>
          </li>
        );
      })}
    </ul>
  );
}

/** What the charts cannot show by themselves. */
function remarksOn({ axis, records, total, outside, latest }: Timeline): string[] {
  const silence = axis && latest !== null ? Math.min(axis.start + axis.steps * axis.stepMs, Date.now()) - latest : 0;
  return [
    silence > Math.max(SILENT_STEPS * axis?.stepMs!, 60_000) &&
    `No event in the last ${lengthText(silence)} of this range`,
    total.count !== records && `Counts are estimated from ${counted(records, "sampled event")}`,
    outside > 0 &&
    `${counted(outside, "event")} with no time, or dated far from the others, ${
      outside === 1 ? "is" : "are"
    } not drawn`,
  ].filter((remark) => typeof remark === "string");
}

interface ChartsProps {
  view: URLSearchParams;
  timeline: Timeline | undefined;
  isStale: boolean;
  changes: VersionChange[];
}

function Figures({ view, timeline, changes, pointed, onPoint }: Omit<ChartsProps, "isStale"> & {
  timeline: Timeline;
  pointed?: number;
  onPoint(step: number | undefined): void;
}): VNode {
  const { steps, total, groups, heat, records } = timeline, axis = timeline.axis!;
  const shown = steps[pointed!] ?? total, isHeatmap = !groups && view.get("latency") !== "lines";
  const selection = view.get("tab") === "why" ? selectionIn(view.get("subject")) : undefined;
  const shared = { axis, changes, selection, pointed, onPoint };
  const bars = (measure: "count" | "errors", color: string): Series[] =>
    groups ? stacked(groups, measure) : [{ color, values: steps.map((step) => step[measure]) }];
  const line = (color: string, own: Step[], name: typeof PERCENTILES[number]): Series => ({
    color,
    values: own.map((step) => step[name] === null ? null : Math.log10(Math.max(step[name], 0.01))),
  });
  const lines = groups?.map((group, index) => line(colorOf(group, index), group.steps, "p95")) ??
    (isHeatmap
      ? [{ color: "--heat", values: steps.map(() => null) }]
      : PERCENTILES.map((name) => line(`--${name}`, steps, name)));
  const extent = isHeatmap
    ? heat.cells.flatMap(([, row]) => [row / heat.rowsPerDecade, (row + 1) / heat.rowsPerDecade])
    : lines.flatMap(({ values }) => values.flatMap((value) => value === null ? [] : [value - 0.1, value + 0.1]));
  return (
    <div class="figures">
      <figure>
        <figcaption>
          <h2>Events</h2>
          <b>{total.count !== records && "≈ "}{count(shown.count)}</b>
          <span>
            {shown === total ? `by ${lengthText(axis.stepMs)}` : timeText(axis.start + pointed! * axis.stepMs)}
          </span>
        </figcaption>
        <Chart {...shared} label="Events" series={bars("count", "--bar")} />
      </figure>
      <figure>
        <figcaption>
          <h2>Failures</h2>
          <b>{count(shown.errors)}</b>
          <span>{percent(shown.errors / shown.count || 0)}</span>
        </figcaption>
        <Chart {...shared} label="Failures" onlyFailures series={bars("errors", "--bad-bar")} />
      </figure>
      <figure>
        <figcaption>
          <h2>{groups ? "Latency, p95" : "Latency"}</h2>
          {(groups ? ["p95"] as const : PERCENTILES).map((name) => (
            <span key={name} class={isHeatmap || groups ? "" : `key ${name}`}>
              {!groups && name} <b>{duration(shown[name])}</b>
            </span>
          ))}
        </figcaption>
        <Chart
          {...shared}
          label="Latency"
          series={lines}
          decades={decadesOf(extent)}
          heat={isHeatmap ? heat : undefined}
        />
      </figure>
    </div>
  );
}

/** Traffic, failures and latency over time. The figures above each are of the whole, or of the step under the pointer. */
export function Charts({ view, timeline, isStale, changes }: ChartsProps): VNode | null {
  const [pointed, onPoint] = useState<number>();
  const by = view.get("by") ?? "", hasLines = view.get("latency") === "lines";
  if (!timeline?.axis && !by) return timeline || !isStale ? null : <div class="charts waiting" />;
  return (
    <section class="charts" aria-label="Over time" aria-busy={isStale}>
      {timeline?.axis && <Figures {...{ view, timeline, changes, pointed, onPoint }} />}
      <div class="toolbar">
        <SettingInput label="Group by" placeholder="Group by…" isName value={by} onSubmit={(to) => show(["by", to])} />
        {by
          ? <Link class="link" to={[["by", ""]]}>Ungroup</Link>
          : <Link class="link" to={[["latency", hasLines ? "" : "lines"]]}>{hasLines ? "Heatmap" : "Percentiles"}
          </Link>}
        {timeline?.groups && <Legend groups={timeline.groups} by={by} pointed={pointed} />}
        {changes.slice(-MOST_CHANGES).map((change) => (
          <Link key={`${change.service} ${change.ms}`} class="change" title="Compare them" to={comparisonOf(change)}>
            {inline(`${change.service} ${change.from} → ${change.to}`, 60)}{" "}
            <span class="dim">{timeText(change.ms, "minute")}</span>
          </Link>
        ))}
        {timeline && remarksOn(timeline).map((remark) => <span key={remark} class="warn">{remark}</span>)}
        <span class="hint dim">Drag over a chart to ask why. With Shift, it zooms.</span>
      </div>
    </section>
  );
}
