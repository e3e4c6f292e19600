/**
 * Times as they are shown and typed, all in the one zone that the URL or else the browser names.
 *
 * @module
 */
import { parseTime } from "../../input/spellings.ts";
import { currentView } from "./view.ts";

export const OWN_ZONE: string = Intl.DateTimeFormat().resolvedOptions().timeZone;

const DAY: Intl.DateTimeFormatOptions = { month: "short", day: "numeric" };
const CLOCK: Intl.DateTimeFormatOptions = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
const FORMATS = {
  day: DAY,
  dayAndYear: { ...DAY, year: "numeric" },
  year: { year: "numeric" },
  minute: CLOCK,
  second: { ...CLOCK, second: "2-digit" },
  exact: { ...CLOCK, second: "2-digit", fractionalSecondDigits: 3 },
  offset: { timeZoneName: "longOffset" },
} satisfies Record<string, Intl.DateTimeFormatOptions>;
type Format = keyof typeof FORMATS;

let known: { search?: string; zone: string; formats: Map<Format, Intl.DateTimeFormat> } = {
  zone: OWN_ZONE,
  formats: new Map(),
};

export function zone(): string {
  if (known.search === location.search) return known.zone;
  let wanted = currentView().get("zone") || OWN_ZONE;
  try {
    Intl.DateTimeFormat("en", { timeZone: wanted });
  } catch {
    wanted = OWN_ZONE;
  }
  known = { search: location.search, zone: wanted, formats: wanted === known.zone ? known.formats : new Map() };
  return wanted;
}

function formatted(ms: number, format: Format): string {
  const timeZone = zone(), { formats } = known;
  if (!formats.has(format)) formats.set(format, new Intl.DateTimeFormat("en", { ...FORMATS[format], timeZone }));
  return formats.get(format)!.format(ms);
}

/** A time in the page's zone. A day has its year unless that is this one. */
export function timeText(time: string | number | null | undefined, format: Format | "whole" = "whole"): string {
  const ms = new Date(time ?? NaN).getTime();
  if (isNaN(ms)) return "–";
  if (format === "whole") return `${timeText(ms, "day")}, ${formatted(ms, "second")}`;
  return formatted(
    ms,
    format === "day" && formatted(ms, "year") !== formatted(Date.now(), "year") ? "dayAndYear" : format,
  );
}

/** Two times, of which the second has no day if that is the first's. */
export function stretchText(from: string | number, to: string | number): string {
  return `${timeText(from)} to ${timeText(to, timeText(from, "day") === timeText(to, "day") ? "second" : "whole")}`;
}

/** A length of time in its largest unit, such as `3 h`. */
export function lengthText(ms: number): string {
  const [unit, size] = ([["days", 86_400_000], ["h", 3_600_000], ["min", 60_000]] as const)
    .find(([, size]) => ms >= 2 * size || (ms === size && size < 86_400_000)) ?? ["s", 1000];
  return `${Math.round(ms / size)} ${unit}`;
}

/** How far the zone's clocks are ahead of UTC at a time. */
export function offsetAt(ms: number): number {
  const [, sign, hours, minutes] = /([+-])(\d\d):(\d\d)/.exec(formatted(ms, "offset")) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000 : 0;
}

const DAY_MS = 86_400_000;
const CLOCK_ALONE = /^(\d\d?):(\d\d(?::\d\d(?:\.\d{1,3})?)?)$/;
/** A time that names its zone, or that counts from 1970. */
const ABSOLUTE = /:\d\d[\d.,]* ?(Z|[+-]\d)|UTC|GMT|^[\d.]+$/i;

/** The time at which the zone's clocks show this. The first guess can be on the wrong side of a change of the clocks. */
const fromClocks = (shown: number): number => shown - offsetAt(shown - offsetAt(shown));

/**
 * A typed time that names no zone, such as `17:30` or `2026-12-24T17:30`, as the page's zone means it.
 *
 * @param pick Is given the clock time on the day before `near`, on its day and on the day after.
 */
export function typedTime(text: string, near: number, pick: (candidates: number[]) => number): number | undefined {
  const [, hour, rest] = CLOCK_ALONE.exec(text) ?? [];
  const day = new Date(near + offsetAt(near)).toISOString().slice(0, 10);
  const shown = parseTime(hour ? `${day}T${hour.padStart(2, "0")}:${rest}` : text);
  if (shown === undefined || ABSOLUTE.test(text)) return;
  return hour ? pick([-1, 0, 1].map((days) => fromClocks(shown + days * DAY_MS))) : fromClocks(shown);
}
