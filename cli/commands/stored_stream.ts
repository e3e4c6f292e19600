/**
 * Follows a store, through its server or in its folder.
 *
 * @module
 */
import { setTimeout } from "node:timers/promises";
import { filtersIn } from "../catalog/asked.ts";
import { parseEvent } from "../input/damage.ts";
import type { Reading } from "../input/event_reader.ts";
import { Arrivals } from "../parquet_store/arrivals.ts";
import { latestLines } from "../questions/latest.ts";
import { tell } from "../render/terminal.ts";
import { UserError } from "../user_error.ts";
import type { Inputs } from "./inputs.ts";

const LOOK_MS = 100;

/** Stands among the lines of events where some are missing. */
export const GAP = '["gap"]';

/** New events as lines, and an empty list now and then while there are none. */
export function arrivalsIn(folder: string, signal: AbortSignal): AsyncIterable<string[]> {
  const arrivals = new Arrivals(folder);
  return (async function* () {
    try {
      while (!signal.aborted) {
        const lines = arrivals.next();
        if (arrivals.hasGap) lines.unshift(GAP);
        arrivals.hasGap = false;
        yield lines;
        await setTimeout(lines.length ? 0 : LOOK_MS);
      }
    } finally {
      arrivals.close();
    }
  })();
}

/** Gives a reading the last so many events that pass the filters, and then each new one, until `onCaughtUp` says no. */
export async function streamStored(
  inputs: Inputs,
  reading: Reading,
  lastEvents: number,
  onCaughtUp: () => boolean,
): Promise<void> {
  const server = await inputs.server(), stop = new AbortController();
  if (!server && inputs.flags.from) throw new UserError("ClickHouse cannot be followed. Name a wide serve with --from");
  // Listening begins first, so that no event falls between the two.
  const arrivals = await server?.arrivals(stop.signal) ?? arrivalsIn((await inputs.storeFolder())!, stop.signal);
  try {
    const { lines: earlier, notes } = await server?.latest(filtersIn(inputs.flags), lastEvents) ??
      { lines: await inputs.ask(({ store, filter }) => latestLines(store, filter, lastEvents)), notes: [] };
    notes.forEach(tell);
    for (const line of earlier) reading.onEvent(parseEvent(line), line, 0);
    const shown = new Set(earlier);
    if (!onCaughtUp()) return;
    for await (const lines of arrivals) {
      for (const line of lines) {
        if (line === GAP) tell("events came faster than they could be read, and some were passed over");
        else if (line && !shown.delete(line)) reading.onEvent(parseEvent(line), line, 0);
      }
      await reading.onPiece?.();
      if (!onCaughtUp()) return;
    }
  } finally {
    stop.abort();
  }
}
