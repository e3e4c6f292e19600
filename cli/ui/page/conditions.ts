/**
 * The filters that typing and clicking stand for, written and read by the command's own filter language.
 *
 * @module
 */
import { parseFilter, termTextsOf } from "../../filter/parse.ts";
import { filterText } from "../../filter/text.ts";
import { compare, type Filter, not, termsOf } from "../../filter/tree.ts";
import { typedTime } from "./time.ts";
import { currentView, type Setting } from "./view.ts";

/** A value must fit in an address. */
const MOST_CHARACTERS = 500;
const DAY_MS = 86_400_000;

export const asWhere = (filter: Filter): Setting => ["where", filterText(filter)];
export const isoOf = (ms: number): string => new Date(ms).toISOString();

/** Reads a text that may be wrong. The server says what is wrong with it. */
export function filterIn(text: string): Filter | undefined {
  try {
    return parseFilter(text);
  } catch {
    return undefined;
  }
}

/** A quoted text, which is passed over, or a time's term. */
const TIME_TERM = /"(?:[^"\\]|\\.)*"|(?<![^\s(-])(since|until)\s*=\s*("[^"]*"|\d{4}-\d\d-\d\d \d\d?:[\d:.]+|[^\s()]+)/g;

/**
 * Gives each time in a typed filter its zone, so that the filter means the same to the server and to a colleague.
 *
 * @param latest The time of the latest event. A clock time is of today, unless the logs are older than that.
 */
export function withZone(text: string, latest?: number | null): string {
  const now = Date.now(), near = latest && now - latest > DAY_MS ? latest : now;
  let since = Date.parse(currentView().get("since")?.match(/^\d{4}-.*/)?.[0] ?? "");
  return text.replace(TIME_TERM, (whole, name?: string, value?: string) => {
    if (!name) return whole;
    const ms = typedTime(value!.replaceAll('"', ""), name === "until" && since ? since : near, (candidates) => {
      if (name === "until" && since) return candidates.find((time) => time > since)!;
      return candidates[1] > near && name === "since" ? candidates[0] : candidates[1];
    });
    if (ms === undefined) return whole;
    if (name === "since") since = ms;
    return `${name}=${isoOf(ms)}`;
  });
}

/** A setting for each term that was typed. A time replaces the page's range, and all else joins the filters. */
export function typedFilters(text: string): Setting[] {
  if (!filterIn(text)) return [["where", text]];
  const settings = termTextsOf(text).map((term): Setting => {
    const [, name, time] = /^(since|until)\s*=\s*([^"(),]+)$/.exec(term) ?? [];
    return name ? [name, time] : ["where", term];
  });
  const terms = settings.filter(([name]) => name === "where").map(([, term]) => term);
  // `error.message~timed out` may be one value, which only the server can tell.
  const isWord = (term: string): boolean => termsOf(parseFilter(term))[0]?.kind === "text";
  if (!terms.slice(1).some(isWord)) return settings;
  const times = settings.filter(([name]) => name !== "where");
  return [...times, ["where", times.length ? terms.join(" ") : text]];
}

/** The filter for the events that have a value at a path. */
export function filterFor(path: string[], value: unknown): Filter | undefined {
  // A dot in a name cannot be told from one between names.
  if (path.length > 1 && path.join("").includes(".")) return;
  const text = `${value}`;
  return text.length > MOST_CHARACTERS
    ? compare(path.join("."), "~", text.slice(0, MOST_CHARACTERS))
    : compare(path.join("."), "=", text);
}

/** The setting that leaves out what a filter's text selects. */
export const leavingOut = (text: string): Setting => asWhere(not(parseFilter(text)));

/** A setting for each term of a filter that the server wrote, so that each can be taken away by itself. */
export const eachTermOf = (text: string): Setting[] => termTextsOf(text).map((term) => ["where", term]);
