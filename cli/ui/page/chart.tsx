import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { localTime } from "./text.ts";
import { show } from "./view.ts";

export interface Series {
  /** The custom property that holds its colour. */
  color: string;
  values: (number | null)[];
}

interface ChartProps {
  label: string;
  /** When each step starts. */
  times: number[];
  stepMs: number;
  series: Series[];
  kind: "bars" | "lines";
  format(value: number): string;
  /** Is told which step the pointer is over. */
  onPoint(step: number | undefined): void;
}

const HEIGHT = 116;
const css = (name: string): string => getComputedStyle(document.body).getPropertyValue(name);

function optionsFor(width: number, props: { current: ChartProps }): uPlot.Options {
  const { kind, series, format } = props.current;
  const axis = { stroke: () => css("--faint"), font: `11px ${css("--sans")}`, ticks: { show: false } };
  const tickFormat = (stepMs: number): "day" | "minute" | "second" =>
    stepMs >= 86_400_000 ? "day" : stepMs >= 60_000 ? "minute" : "second";
  const isMidnight = (time: number): boolean => localTime(time, "second") === "00:00:00";
  return {
    width,
    height: HEIGHT,
    ms: 1,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, sync: { key: "time" }, drag: { setScale: false, dist: 4 } },
    scales: {
      x: { range: () => [props.current.times[0], props.current.times.at(-1)! + props.current.stepMs] },
      y: { range: (_plot, _least, most) => [0, (most || 1) * 1.05] },
    },
    axes: [
      {
        ...axis,
        size: 22,
        gap: 6,
        space: 60,
        grid: { show: false },
        values: (_plot, times, _axis, _space, step) =>
          times.map((time) => localTime(time, isMidnight(time) ? "day" : tickFormat(step))),
      },
      {
        ...axis,
        size: kind === "bars" ? 40 : 54,
        gap: 6,
        space: 22,
        grid: { stroke: () => css("--line"), width: 1 },
        values: (_plot, values) => values.map((value) => kind === "bars" && value % 1 ? "" : format(value)),
      },
    ],
    series: [
      {},
      ...series.map(({ color }): uPlot.Series =>
        kind === "bars"
          ? {
            fill: () => css(color),
            width: 0,
            points: { show: false },
            paths: uPlot.paths.bars!({ align: 1, size: [0.7] }),
          }
          : {
            stroke: () => css(color),
            width: 1.5,
            spanGaps: true,
            points: { size: 4, space: 24, fill: () => css(color) },
          }
      ),
    ],
    hooks: { setCursor: [(plot) => props.current.onPoint(stepUnder(plot, props.current))] },
  };
}

/** How many steps lie left of a position, with the fraction of the one that it is in. */
function stepsTo(position: number, plot: uPlot, { times: [start], stepMs }: ChartProps): number {
  return (plot.posToVal(position, "x") - start) / stepMs;
}

function stepUnder(plot: uPlot, props: ChartProps): number | undefined {
  if (plot.cursor.left! >= 0) return Math.floor(stepsTo(plot.cursor.left!, plot, props));
}

/** Narrows the time to the whole steps that a drag has touched. */
function narrow(plot: uPlot, props: ChartProps): void {
  const { left, width } = plot.select;
  if (!width) return;
  const [since, until] = [Math.floor(stepsTo(left, plot, props)), Math.ceil(stepsTo(left + width, plot, props))]
    .map((step) => new Date(props.times[0] + step * props.stepMs).toISOString());
  for (const each of uPlot.sync("time").plots) each.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  show(["since", since], ["until", until]);
}

/** One chart over time. Its pointer moves with the others', and dragging over it narrows the range. */
export function Chart(current: ChartProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const props = useRef(current);
  props.current = current;
  const data: uPlot.AlignedData = [current.times, ...current.series.map(({ values }) => values)];

  useEffect(() => {
    const parent = element.current!;
    const options = optionsFor(parent.clientWidth, props);
    options.hooks!.setSelect = [(selected) => narrow(selected, props.current)];
    const made = plot.current = new uPlot(options, data, parent);
    const resizing = new ResizeObserver(() => made.setSize({ width: parent.clientWidth, height: HEIGHT }));
    resizing.observe(parent);
    const theming = new MutationObserver(() => made.redraw());
    theming.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    return () => (resizing.disconnect(), theming.disconnect(), made.destroy());
  }, []);
  useEffect(() => plot.current?.setData(data), [JSON.stringify(data)]);

  return <div ref={element} class="plot" role="img" aria-label={`${current.label} over time`} />;
}
