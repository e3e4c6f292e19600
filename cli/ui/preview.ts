import { statSync } from "node:fs";
import type { Event } from "../event.ts";
import { EVERYTHING } from "../filter/tree.ts";
import type { Places } from "../input/field_names.ts";
import { follow } from "../input/follow.ts";
import { Omissions } from "../input/omissions.ts";
import { expand } from "../input/sources.ts";
import { axisOver } from "../questions/axis.ts";
import { type Timeline, timeline } from "../questions/timeline.ts";
import { LogFiles, nativeSpan } from "../store/log_files.ts";
import { PAGE_OF_EVENTS } from "./sizes.ts";

export interface Overview {
  timeline: Timeline;
  events: { events: Event[] };
}

/** Less than this is stored before anybody has looked. */
const LEAST_BYTES = 50e6;
const LAST_BYTES = 200_000;

/**
 * The first view of large files, in half the time that storing them takes: the charts from one narrow pass, and the
 * list from the files' ends.
 */
export async function previewOf(args: string[], places: Places): Promise<Overview | undefined> {
  const paths = expand(args, true);
  if (!paths.every(nativeSpan) || paths.reduce((sum, path) => sum + statSync(path).size, 0) < LEAST_BYTES) return;
  // What is left out is reported when the files are stored.
  const omissions = new Omissions();
  const { FileStore } = await import("../store/file_store.ts");
  const store = await FileStore.open(new LogFiles(paths, places, omissions));
  try {
    const events: Event[] = [];
    const reading = { places, omissions, onEvent: (event: Event) => void events.push(event) };
    const [overall] = await Promise.all([
      timeline(store, EVERYTHING, axisOver(await store.span(EVERYTHING), EVERYTHING)),
      follow(args, reading, { lastBytes: LAST_BYTES, onCaughtUp: () => false }),
    ]);
    events.sort((a, b) => Date.parse(b.timestamp!) - Date.parse(a.timestamp!) || 0);
    return { timeline: overall, events: { events: events.slice(0, PAGE_OF_EVENTS) } };
  } finally {
    store.close();
  }
}
