import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { VersionChange } from "../../questions/versions.ts";
import { isoOf } from "./conditions.ts";
import { type Drawing, Plot } from "./plot.tsx";
import { type Selection, subjectOf } from "./selection.ts";
import { inline } from "./text.ts";
import { stretchText } from "./time.ts";
import { show } from "./view.ts";

interface ChartProps extends Drawing {
  label: string;
  onlyFailures?: boolean;
  changes: VersionChange[];
  selection: Selection | undefined;
  /** The step that the pointer is over, on any of the charts. */
  pointed: number | undefined;
  onPoint(step: number | undefined): void;
}

/** A place on a chart, as shares of its width from the left and of its height from below. */
type Point = [x: number, y: number];

/** Less is a click that slipped. A box lower than this share of the chart was meant as a stretch of time. */
const [LEAST_DRAG_PX, LEAST_HEIGHT] = [4, 0.05];
const [ROWS_PER_DECADE, MOST_LABELS] = [6, 3];
const clamped = (share: number): number => Math.min(Math.max(share, 0), 1);
const percentOf = (share: number): string => `${100 * clamped(share)}%`;

function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
  const { left, bottom, width, height } = (currentTarget as Element).getBoundingClientRect();
  return [clamped((clientX - left) / width), clamped((bottom - clientY) / height)];
}

/** The whole steps, and the whole rows of a heatmap, that a box touches. At an edge of the chart it is open. */
function selectionOf([a, b]: Point[], { axis, decades, onlyFailures }: ChartProps): Selection {
  const first = Math.min(Math.floor(Math.min(a[0], b[0]) * axis.steps), axis.steps - 1);
  const [from, to] = [first, Math.max(Math.ceil(Math.max(a[0], b[0]) * axis.steps), first + 1)]
    .map((step) => axis.start + step * axis.stepMs);
  if (!decades || Math.abs(a[1] - b[1]) < LEAST_HEIGHT) return { from, to, onlyFailures };
  const boundAt = (share: number, round: typeof Math.floor): number | undefined => {
    const decade = round((decades[0] + share * (decades[1] - decades[0])) * ROWS_PER_DECADE) / ROWS_PER_DECADE;
    return decade > decades[0] && decade < decades[1] ? Number((10 ** decade).toPrecision(3)) : undefined;
  };
  return { from, to, low: boundAt(Math.min(a[1], b[1]), Math.floor), high: boundAt(Math.max(a[1], b[1]), Math.ceil) };
}

/** One chart over time. A drag over it asks why about what it covers, and with Shift zooms in on that. */
export function Chart(props: ChartProps): VNode {
  const { label, axis, decades, changes, pointed, onPoint } = props;
  const [drag, setDrag] = useState<Point[]>();
  const length = axis.steps * axis.stepMs, across = (time: number): number => (time - axis.start) / length;

  function boxOf({ from, to, low, high }: Selection): Record<string, string> {
    const up = (ms: number | undefined, open: number): number =>
      ms && decades ? (Math.log10(ms) - decades[0]) / (decades[1] - decades[0]) : open;
    const [left, right, bottom, top] = [across(from), 1 - across(to), up(low, 0), 1 - up(high, 1)].map(percentOf);
    return { left, right, bottom, top };
  }

  function onPointerDown(event: PointerEvent): void {
    if (event.button) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    setDrag([pointOf(event)]);
  }

  function onPointerMove(event: PointerEvent): void {
    onPoint(Math.min(Math.floor(pointOf(event)[0] * axis.steps), axis.steps - 1));
    if (drag) setDrag([drag[0], pointOf(event)]);
  }

  function onPointerUp(event: PointerEvent): void {
    setDrag(undefined);
    if (!drag) return;
    const [start, end] = [drag[0], pointOf(event)], { clientWidth, clientHeight } = event.currentTarget as Element;
    if (Math.hypot((start[0] - end[0]) * clientWidth, (start[1] - end[1]) * clientHeight) < LEAST_DRAG_PX) return;
    const selection = selectionOf([start, end], props);
    if (event.shiftKey) show(["since", isoOf(selection.from)], ["until", isoOf(selection.to)]);
    else show(["tab", "why"], ["subject", subjectOf(selection)]);
  }

  const selection = drag?.[1] ? selectionOf(drag, props) : props.selection;
  return (
    <div class="plot" role="img" aria-label={`${label} from ${stretchText(axis.start, axis.start + length)}`}>
      <Plot {...props} />
      <div
        class="area"
        {...{ onPointerDown, onPointerMove, onPointerUp }}
        onPointerCancel={() => setDrag(undefined)}
        onPointerLeave={() => onPoint(undefined)}
      >
        {pointed !== undefined && (
          <i class="pointed" style={{ left: percentOf(pointed / axis.steps), width: percentOf(1 / axis.steps) }} />
        )}
        {changes.map(({ service, to, ms }) => (
          <i key={`${service} ${ms}`} class="deploy" style={{ left: percentOf(across(ms)) }}>
            {changes.length <= MOST_LABELS && <span>{inline(to, 10)}</span>}
          </i>
        ))}
        {selection && <i class="selected" style={boxOf(selection)} />}
      </div>
    </div>
  );
}
