import { pretty } from "../../core/delivery/formats/pretty.ts";
import type { WideEvent } from "../../schema/types.ts";
import type { Event } from "../event.ts";
import { predicateOf } from "../filter/predicate.ts";
import { isEverything } from "../filter/tree.ts";
import { FieldWatch } from "../filter/unknown_fields.ts";
import { drained, HAS_COLOR, paint, print, tell, toJson } from "../render/terminal.ts";
import { type InputFlags, Inputs } from "./inputs.ts";
import { stream } from "./stream.ts";

/** Enough of a file's end for the last events, unless a filter makes them rare. */
const BYTES_PER_LINE = 250_000;

function render(event: Event): string {
  // Parsing drops the members that were moved to wide's names.
  const { timestamp = "", request_id = "", ...members } = JSON.parse(JSON.stringify(event));
  try {
    return pretty({ timestamp, request_id, ...members } as WideEvent, HAS_COLOR);
  } catch {
    // It calls itself an event, but breaks the schema somewhere deep.
    return toJson(event);
  }
}

export async function tailCommand(
  args: string[],
  flags: InputFlags & { lines: number; follow: boolean },
): Promise<void> {
  const inputs = new Inputs(args, flags);
  const { places, omissions, filter } = inputs;
  const [passes, fields] = [predicateOf(filter), new FieldWatch(filter)];
  const format = flags.json ? (event: Event) => toJson(event) : render;
  /** The last events of what was there at the start, until all of that has been read. */
  let earlier: Event[] | undefined = [];
  const lines: string[] = [];
  const byTime = (a: Event, b: Event): number => Date.parse(a.timestamp!) - Date.parse(b.timestamp!) || 0;
  const latest = (events: Event[]): Event[] => events.sort(byTime).slice(Math.max(events.length - flags.lines, 0));

  await stream(inputs, {
    places,
    omissions,
    onEvent(event) {
      fields.see(event);
      if (!passes(event)) return;
      if (!earlier) lines.push(format(event));
      else if (earlier.push(event) > 2 * flags.lines + 1000) earlier = latest(earlier);
    },
    onText(text) {
      if (!earlier && !flags.json && isEverything(filter)) lines.push(paint(text, "dim"));
    },
    onPiece() {
      if (lines.length) print(lines.splice(0).join("\n"));
      return drained();
    },
  }, {
    lastBytes: isEverything(filter) ? (flags.lines + 1) * BYTES_PER_LINE : Infinity,
    lastEvents: flags.lines,
    onCaughtUp() {
      if (earlier && !flags.follow) omissions.requireRecords();
      for (const event of latest(earlier ?? [])) print(format(event));
      if (earlier) fields.report().forEach(tell);
      earlier = undefined;
      return flags.follow;
    },
  });
  fields.report().forEach(tell);
  inputs.reportOmissions();
}
