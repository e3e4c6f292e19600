import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { Axis } from "../../questions/axis.ts";
import type { Timeline } from "../../questions/timeline.ts";
import { duration } from "../../render/quantities.ts";
import { offsetAt, timeText, zone } from "./time.ts";

export interface Series {
  /** The custom property that holds its colour. */
  color: string;
  values: (number | null)[];
}

/** Counts are stacked bars. Durations are lines or a heatmap, on a scale of the `decades` from one to another. */
export interface Drawing {
  axis: Axis;
  series: Series[];
  decades?: [low: number, high: number];
  heat?: Timeline["heat"];
}

/** What is left around the drawing for the axes, in rem. `.plot .area` in the styles has the same. */
const [LEFT, TOP, RIGHT, BOTTOM] = [3.25, 1, 0.25, 1.5];
const css = (name: string): string => getComputedStyle(document.body).getPropertyValue(name);
const brief = new Intl.NumberFormat("en", { notation: "compact" }).format;

function drawHeat(plot: uPlot, { axis, heat }: Drawing): void {
  const { ctx } = plot, { cells, rowsPerDecade } = heat!;
  const most = cells.reduce((most, [, , count]) => Math.max(most, count), 1);
  const xOf = (step: number): number => Math.round(plot.valToPos(axis.start + step * axis.stepMs, "x", true));
  const yOf = (row: number): number => Math.round(plot.valToPos(row / rowsPerDecade, "y", true));
  ctx.save();
  ctx.fillStyle = css("--heat");
  for (const [step, row, count] of cells) {
    // One event must still be seen beside thousands.
    ctx.globalAlpha = 0.16 + 0.84 * (Math.log(count + 1) / Math.log(most + 1)) ** 2;
    ctx.fillRect(xOf(step), yOf(row + 1), xOf(step + 1) - xOf(step), yOf(row) - yOf(row + 1));
  }
  ctx.restore();
}

function tickText(time: number, gapMs: number): string {
  if (gapMs >= 360 * 86_400_000) return timeText(time, "year");
  const isMidnight = timeText(time, "second") === "00:00:00";
  return timeText(time, isMidnight || gapMs >= 86_400_000 ? "day" : gapMs >= 60_000 ? "minute" : "second");
}

/** A line cannot show a value that has none beside it. */
function lonePoints({ data }: uPlot, series: number): number[] {
  const lacks = (index: number): boolean => (data[series][index] ?? null) === null;
  return [...data[series].keys()].filter((index) => !lacks(index) && lacks(index - 1) && lacks(index + 1));
}

function optionsFor(parent: HTMLElement, drawing: { current: Drawing }): uPlot.Options {
  const { series, decades, heat } = drawing.current;
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const axis = { stroke: () => css("--faint"), font: `${0.6875 * rem}px ${css("--sans")}`, ticks: { show: false } };
  const wholeDecades = (_plot: uPlot, _axis: number, low: number, high: number): number[] =>
    Array.from({ length: Math.floor(high) - Math.ceil(low) + 1 }, (_, index) => Math.ceil(low) + index)
      .filter((decade) => high - low < 7 || decade % 2 === 0);
  return {
    width: parent.clientWidth,
    height: parent.clientHeight,
    ms: 1,
    // uPlot takes a date whose local time is that of the zone.
    tzDate: (time) => new Date(time + offsetAt(time) + new Date(time).getTimezoneOffset() * 60_000),
    padding: [TOP * rem, RIGHT * rem, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: {
        range() {
          const { start, steps, stepMs } = drawing.current.axis;
          return [start, start + steps * stepMs];
        },
      },
      y: { range: (_plot, _least, most) => drawing.current.decades ?? [0, Math.max((most || 0) * 1.05, 2)] },
    },
    axes: [
      {
        ...axis,
        size: BOTTOM * rem,
        gap: 0.4 * rem,
        space: 4.5 * rem,
        grid: { show: false },
        values: (plot, times, _axis, _space, gapMs) =>
          times.map((time) =>
            plot.valToPos(time, "x") > plot.bbox.width / devicePixelRatio - rem ? "" : tickText(time, gapMs)
          ),
      },
      {
        ...axis,
        size: LEFT * rem,
        gap: 0.4 * rem,
        space: 1.75 * rem,
        grid: { stroke: () => css("--line"), width: 1 },
        ...decades && { splits: wholeDecades },
        values: (_plot, values) =>
          values.map((value) => decades ? duration(10 ** value).replace(/\.0+ /, " ") : value % 1 ? "" : brief(value)),
      },
    ],
    series: [
      {},
      ...series.map(({ color }): uPlot.Series =>
        decades
          ? {
            stroke: () => css(color),
            width: 1.5,
            points: { show: false, filter: lonePoints, size: 4, fill: () => css(color) },
          }
          : {
            fill: () => css(color),
            width: 0,
            points: { show: false },
            paths: uPlot.paths.bars!({ size: [1], gap: 1 }),
          }
      ),
    ],
    hooks: { draw: heat ? [(plot) => drawHeat(plot, drawing.current)] : [] },
  };
}

/** The marks and the axes of a chart. */
export function Plot(current: Drawing): VNode {
  const element = useRef<HTMLDivElement>(null), plot = useRef<uPlot | null>(null), drawing = useRef(current);
  drawing.current = current;
  const { axis, series, decades, heat } = current;
  const times = Array.from({ length: axis.steps }, (_, step) => axis.start + (step + 0.5) * axis.stepMs);
  const data: uPlot.AlignedData = [times, ...series.map(({ values }) => values)];

  useEffect(() => {
    const parent = element.current!, made = plot.current = new uPlot(optionsFor(parent, drawing), data, parent);
    const resizing = new ResizeObserver(() => made.setSize({ width: parent.clientWidth, height: parent.clientHeight }));
    resizing.observe(parent);
    const theming = new MutationObserver(() => made.redraw());
    theming.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    return () => (resizing.disconnect(), theming.disconnect(), made.destroy());
  }, [series.map(({ color }) => color).join(), !heat, zone()]);
  useEffect(() => plot.current?.setData(data), [JSON.stringify([data, decades]), heat]);
  return <div ref={element} class="canvas" />;
}
