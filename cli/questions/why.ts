import { causesIn, type FoundCause } from "../causes/causes.ts";
import { type Condition, filterFor } from "../causes/conditions.ts";
import { type Episode, episodeIn } from "../causes/episode.ts";
import { type EventTable, IS_SUBJECT, PASSES, readEvents, STREAM, WORK } from "../causes/event_table.ts";
import { type Finding, findingsIn } from "../causes/findings.ts";
import { type Growth, growthOf, type Waits } from "../causes/growth.ts";
import {
  CHOSEN,
  isChosen,
  type Population,
  rateBefore,
  rateOf,
  REST,
  REST_BEFORE,
  type Rows,
  rowsUpTo,
  select,
  tallyOf,
  worthOf,
} from "../causes/population.ts";
import { placesOf, type Requests, requestsOf } from "../causes/requests.ts";
import { PLACES } from "../causes/search.ts";
import { slowLimits } from "../causes/slowness.ts";
import { type Focus, survey } from "../causes/survey.ts";
import { filterText } from "../filter/text.ts";
import { allOf, between, compare, FAILURES, fieldsOf, type Filter, splitTime } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";
import { UserError } from "../user_error.ts";
import { FAILURE_PATTERN } from "./errors.ts";

/** When the subject was unusually common. An end is `null` where the events show no change. */
interface Times {
  began: string | null;
  ended: string | null;
}

/** The smallest set of conditions that explains a share of the subject. Its counts are of requests, and weighted. */
export interface Cause extends Times {
  conditions: Condition[];
  /** The conditions in the filter language. */
  where: string;
  /** How many of the subject it explains, and which share of them that is. */
  count: number;
  share: number;
  /** The share of the subject among its requests while it lasted, among the others then, and among its own before. */
  rate: number;
  outsideRate: number;
  baselineRate: number | null;
  grew: Growth[];
}

/** What sets some events apart from the rest. */
export interface Why extends Times {
  /** Which events, in words. */
  subject: string;
  /** How many events are of that kind, and how many are not. */
  chosen: number;
  rest: number;
  /** The same for whole requests, weighted. */
  requests: { chosen: number; rest: number };
  rate: number;
  baselineRate: number | null;
  causes: Cause[];
  grew: Growth[];
  findings: Finding[];
}

/** The events that are to be explained. Without a filter, those that are slow for their route. */
export interface Subject {
  words: string;
  filter?: Filter;
}

export const FAILING: Subject = { words: "failing events", filter: FAILURES };
export const SLOW: Subject = { words: "events that are slow for their route" };

export interface WhyOptions {
  /** How long a stretch before the filter's start shows what is usual. */
  baselineMs?: number;
  /** Is told of whatever was left out. */
  note?(text: string): void;
  mostEvents?: number;
}

/** So many values fit in about half a gigabyte. */
const [MOST_EVENTS, MOST_VALUES] = [3_000_000, 200_000_000];

/** What follows from a failure or from slowness, and what names one event, explains nothing. */
const NEVER_A_CAUSE = new RegExp(
  "^(wide|timestamp|level|outcome|error|errors|logs|timings|duration_ms|sample_weight|repeated|truncated|message|" +
    "request_id|trace_id|span_id|parent_span_id|http\\.status|audit_chain|" +
    "calls\\.(steps|waited_ms|[^.]+\\.(ms|errors))|ai\\.(steps|failed_calls))$",
);
/** A time or the answer's size goes with the subject as its symptom. It can be a finding, but is no cause. */
const SYMPTOM = /(_ms|Ms|[lL]atency|[dD]uration|[eE]lapsed|^http\.response_bytes)$/;

function focusOn({ filter }: Subject, among: Filter): Focus {
  if (!filter) return { filter: compare("duration_ms", ">=", 100), pattern: '"duration_ms": ?[0-9]{3}', among };
  return { filter, pattern: filter === FAILURES ? FAILURE_PATTERN : undefined, among };
}

/** Puts each request on its side, and leaves out those that are not to be compared. */
function populationOf(table: EventTable, requests: Requests, subject: Subject, since: number): Population {
  const { times, durations, thinning } = table, { marks, weights, columns } = requests;
  const passing = select(rowsUpTo(table.length), (row) => marks[row] > 0);
  // Requests are compared with requests. Beside one-line logs, all that they have in common would stand out.
  const isAboutWork = passing.some((row) => (marks[row] & (IS_SUBJECT | WORK)) === (IS_SUBJECT | WORK));
  const rows = select(
    passing,
    subject.filter
      ? (row) => !isAboutWork || (marks[row] & WORK) > 0
      : (row) => durations[row] >= 0 && !((marks[row] | table.marks[row]) & STREAM),
  );
  const places = placesOf(table, rows);
  const limits = subject.filter
    ? undefined
    : slowLimits({ durations, weights, places }, rows, select(rows, (row) => times[row] < since));
  const sides = new Uint8Array(table.length);
  for (const row of rows) {
    const isSubject = limits ? durations[row] > limits[places[row]] : (marks[row] & IS_SUBJECT) > 0;
    sides[row] = Number(isSubject) + (times[row] < since ? REST_BEFORE : 0);
    weights[row] *= isSubject ? thinning.subject : thinning.rest;
  }
  return { rows, sides, weights, times, places, columns, worth: worthOf({ sides, weights }, rows) };
}

/** How many of the events that pass the filter are of the subject, and how many are not. */
function countEvents(
  table: EventTable,
  { rootOf }: Requests,
  { rows, sides }: Population,
  subject: Subject,
): number[] {
  const isCounted = new Uint8Array(table.length), counts = [0, 0];
  for (const row of rows) isCounted[row] = Number(sides[row] < REST_BEFORE);
  const isAboutWork = rows.every((row) => table.marks[row] & WORK);
  rootOf.forEach((root, event) => {
    const marks = table.marks[event];
    if (!isCounted[root] || !(marks & PASSES) || (isAboutWork && !(marks & (WORK | IS_SUBJECT)))) return;
    const side = subject.filter ? Number((marks & IS_SUBJECT) > 0) : sides[root];
    counts[side] += sides[root] === CHOSEN ? table.thinning.subject : table.thinning.rest;
  });
  return counts;
}

/** Gives what grew in the chosen among some requests, as far as the sampled events show. */
function growthFinder(
  sample: Waits[],
  requests: Requests,
  { rows, sides }: Population,
): (among: Rows) => Growth[] {
  if (!sample.some(({ waits }) => waits.length)) return () => [];
  const roots = sample.map(({ idHash }) => requests.rootOfId(idHash)!);
  function sampled(among: Rows, isWanted: (side: number) => boolean): Waits[] {
    const isAmong = new Uint8Array(sides.length);
    for (const row of among) isAmong[row] = Number(isWanted(sides[row]));
    return sample.filter((_, index) => isAmong[roots[index]]);
  }
  const usual = sampled(rows, (side) => !isChosen(side));
  return (among) => growthOf(sampled(among, (side) => side === CHOSEN), usual);
}

/** The number of calls is mostly what another field brought about, so it is a cause only where no other is. */
function causesOf(population: Population, subject: Subject): FoundCause[] {
  const plain = population.columns.filter(({ kind, field }) => kind !== "number" || !SYMPTOM.test(field));
  const ownFields = plain.filter(({ field }) => !field.startsWith("calls."));
  // Up to a twentieth of any route is slow by definition, so a route alone is a cause only well beyond that.
  const isNews = ({ conditions, rate }: FoundCause): boolean =>
    !!subject.filter || rate > 0.1 || conditions.some(({ field }) => !PLACES.includes(field));
  const causes = causesIn({ ...population, columns: ownFields }).filter(isNews);
  return causes.length || ownFields.length === plain.length
    ? causes
    : causesIn({ ...population, columns: plain }).filter(isNews);
}

function timesOf({ began, ended }: Episode): Times {
  const text = (time?: number): string | null => time === undefined ? null : new Date(time).toISOString();
  return { began: text(began), ended: text(ended) };
}

const rounded = (share: number): number => Number(share.toPrecision(6));

export async function why(store: Answerer, filter: Filter, subject: Subject, options: WhyOptions = {}): Promise<Why> {
  const { baselineMs, note } = options;
  const { from, to, others } = splitTime(filter);
  if (baselineMs && from === undefined) throw new UserError("--baseline is the time before --since, which is missing");
  const time = between(from === undefined ? from : Math.max(Math.round(from - (baselineMs ?? 0)), 0), to);

  // The fields that the subject was chosen by are no news.
  const given = fieldsOf(subject.filter ?? FAILURES, true).map((field) => field.split("[]")[0]);
  const isIgnored = (name: string): boolean => given.includes(name) || NEVER_A_CAUSE.test(name);
  const { fields, leftOut, waits } = await survey(store, time, focusOn(subject, others), isIgnored);
  if (leftOut) note?.(`the ${fields.length} commonest fields were looked at, and ${leftOut} others were not`);
  const { mostEvents = Math.min(MOST_EVENTS, Math.floor(MOST_VALUES / (fields.length || 1))) } = options;
  const table = await readEvents(store, { time, filter: others, subject: subject.filter, fields, mostEvents });
  const { subject: ofSubject, rest: ofRest } = table.thinning;
  if (ofSubject * ofRest > 1) {
    note?.(
      `there are too many events to hold: 1 request in ${ofSubject} of the subject was read, and 1 in ${ofRest} of the rest`,
    );
  }

  const requests = requestsOf(table);
  const population = populationOf(table, requests, subject, baselineMs ? from! : -Infinity);
  const all = tallyOf(population, population.rows), baselineRate = rateBefore(all);
  if (baselineMs && baselineRate === undefined) note?.("the baseline has no event, so nothing is compared with it");
  const [rest, chosen] = countEvents(table, requests, population, subject);
  const canCompare = all[CHOSEN] > 0 && all[REST] > 0;
  const grewIn = growthFinder(waits, requests, population);

  return {
    subject: subject.words,
    chosen,
    rest,
    requests: { chosen: Math.round(all[CHOSEN]), rest: Math.round(all[REST]) },
    rate: rounded(rateOf(all)),
    baselineRate: baselineRate === undefined ? null : rounded(baselineRate),
    ...timesOf(episodeIn(population, population.rows)),
    causes: (canCompare ? causesOf(population, subject) : []).map((cause) => ({
      conditions: cause.conditions,
      where: filterText(allOf(cause.conditions.map(filterFor))),
      count: Math.round(cause.count),
      share: rounded(cause.count / all[CHOSEN]),
      rate: rounded(cause.rate),
      outsideRate: rounded(cause.outsideRate),
      baselineRate: cause.baselineRate === undefined ? null : rounded(cause.baselineRate),
      ...timesOf(cause),
      grew: grewIn(cause.rows),
    })),
    grew: grewIn(population.rows),
    findings: canCompare ? findingsIn(population) : [],
  };
}
