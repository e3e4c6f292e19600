import { useMemo } from "preact/hooks";
import type { Timeline } from "../../questions/timeline.ts";
import { isoOf } from "./conditions.ts";
import type { Scene } from "./scene.ts";
import { asking, type Setting } from "./view.ts";

/** The first screen searches for causes unasked, and so only among about this many events. */
const MOST_EVENTS = 150_000;

export interface SearchWindow {
  settings: Setting[];
  /** Set where that is only a part of the range. */
  part?: [from: number, to: number];
}

/** @param lookBack How many of the range's lengths before it to take in, as far as there is room. */
function windowOf({ axis, steps, records, total }: Timeline, lastStep: number, lookBack: number): SearchWindow {
  if (!axis) return { settings: [] };
  const { start, stepMs } = axis;
  if (records <= MOST_EVENTS) {
    const earlier = Math.min(lookBack, MOST_EVENTS / records - 1) * axis.steps * stepMs;
    return { settings: earlier > 0 ? [["since", isoOf(Math.max(Math.round(start - earlier), 0))]] : [] };
  }
  let [first, room] = [lastStep, MOST_EVENTS * total.count / records - steps[lastStep].count];
  while (first > 0 && (room -= steps[first - 1].count) >= 0) first--;
  const part: [number, number] = [start + first * stepMs, start + (lastStep + 1) * stepMs];
  return { settings: [["since", isoOf(part[0])], ["until", isoOf(part[1])]], part };
}

/**
 * The time in which to search: all of the range, or of a large one the stretch that ends with some time. It holds
 * still between calm versions, since each change starts the search anew.
 */
export function useSearchWindow(
  { timeline, calmVersion }: Scene,
  end: number | null,
  lookBack = 0,
): SearchWindow | undefined {
  return useMemo(() => {
    if (!timeline) return;
    const { start = 0, stepMs = 1, steps = 1 } = timeline.axis ?? {};
    const step = Math.floor(((end ?? timeline.latest ?? start) - start) / stepMs);
    return windowOf(timeline, Math.min(Math.max(step, 0), steps - 1), lookBack);
  }, [!timeline, calmVersion, asking()]);
}
