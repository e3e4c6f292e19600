/**
 * What the page can ask, by the name in `/api/<name>`: every question, and what only a page needs. Each takes the
 * filters of the command line as parameters.
 *
 * @module
 */
import { checkFields, prepared } from "../catalog/context.ts";
import { ALL_QUESTIONS, type AnswerTo, type Name, QUESTIONS } from "../catalog/mod.ts";
import type { Confined } from "../catalog/query.ts";
import type { Context } from "../catalog/question.ts";
import type { Event } from "../event.ts";
import { parseFilter } from "../filter/parse.ts";
import { fieldNamed } from "../filter/terms.ts";
import { filterText } from "../filter/text.ts";
import { EVERYTHING, isEverything, splitTime } from "../filter/tree.ts";
import { parseDuration } from "../input/spellings.ts";
import { type Axis, axisOf } from "../questions/axis.ts";
import { breakdown, filterOfPart, type Part } from "../questions/breakdown.ts";
import type { FieldSummary } from "../questions/fields.ts";
import { type Incidents, incidents } from "../questions/incidents.ts";
import { eventWith, fieldsOfEvents, list, sortedEvents } from "../questions/list.ts";
import { type Onset, onset } from "../questions/onset.ts";
import { type Stats, stats } from "../questions/stats.ts";
import { commonValues, recentFields } from "../questions/suggestions.ts";
import { type Timeline, timeline } from "../questions/timeline.ts";
import { type VersionChange, versionChanges } from "../questions/versions.ts";
import { UserError } from "../user_error.ts";
import { abortable } from "./abortable.ts";
import { explained, type Explanation, whySelected } from "./explanation.ts";
import { eventsIn, filterIn, givenIn, rowsIn, singleField, sorted, sortingIn } from "./parameters.ts";
import { CHART_STEPS, MOST_EXPORTED } from "./sizes.ts";
import type { Source, Status } from "./source.ts";

/** The type of each answer. */
export type Answers = { [Asked in Exclude<Name, "errors" | "why">]: AnswerTo<Asked> } & {
  status: Status;
  overview: { stats: Stats; events: Event[] };
  errors: AnswerTo<"errors"> & { total: number };
  why: Explanation;
  timeline: Timeline;
  versions: { changes: VersionChange[] };
  incidents: Incidents;
  onset: Onset;
  events: { events: Event[] };
  event: { event: Event };
  cells: { rows: unknown[][]; isCut: boolean };
  breakdown: { parts: (Part & { filter: string })[]; total: number };
  names: { fields: FieldSummary[] };
  values: { values: { value: string; count?: number }[] };
};

type Handler<Answer> = (search: URLSearchParams, signal?: AbortSignal) => Answer | Promise<Answer>;
type Handlers = { [Asked in keyof Answers]: Handler<Answers[Asked]> };
/** `notes` has what the question has noted so far. */
type PageContext = Context<Confined> & { notes: string[] };

const axisFor = ({ store, filter }: Context, search: URLSearchParams): Promise<Axis | undefined> =>
  axisOf(store, filter, parseDuration(search.get("since")) !== undefined);

/** The field that `by` names. One that no event has is refused, since all events would seem to lack it by chance. */
async function groupingIn(context: PageContext, search: URLSearchParams): Promise<string | undefined> {
  const by = search.get("by");
  if (!by) return;
  await checkFields(context, [fieldNamed(singleField(by))]);
  if (context.notes.length) throw new UserError(context.notes[0]);
  return by;
}

/** A user's SQL with its rows in the order of one column, counted from 1. */
function inOrder(sql: string, search: URLSearchParams): string {
  const { name, isDescending } = sortingIn(search, "");
  if (!/^\d+$/.test(name)) return sql;
  return `SELECT * FROM (${sql.replace(/;\s*$/, "")}\n) ORDER BY ${name} ${isDescending ? "DESC" : "ASC"} NULLS LAST`;
}

export function answersFrom(source: Source): Handlers {
  function asking<Answer>(ask: (context: PageContext, search: URLSearchParams) => Promise<Answer>): Handler<Answer> {
    return async (search, signal) => {
      const [filter, notes] = [filterIn(search), [] as string[]];
      const store = abortable(await source.store, signal), { omissions } = source;
      const context = await prepared({ store, filter, omissions, signal, note: (text) => notes.push(text) });
      // A filter on a field that no event has must not be answered with an empty list.
      if (notes.length) throw new UserError(notes[0]);
      return await ask({ ...context, notes }, search);
    };
  }
  const declared = Object.fromEntries(ALL_QUESTIONS.map(([name, question]) => [
    name,
    asking((context, search) => question.ask(context, givenIn(search, question))),
  ])) as { [Asked in Name]: Handler<AnswerTo<Asked>> };

  /** Large files have a first view before they are stored. */
  function previewed<Part extends "timeline" | "events">(part: Part, handler: Handlers[Part]): Handler<Answers[Part]> {
    return async (search, signal) => {
      const isPlain = isEverything(filterIn(search)) && !search.get("by") && !search.get("sort");
      const preview = isPlain && await source.preview?.();
      return (preview ? preview[part] : await handler(search, signal)) as Answers[Part];
    };
  }

  return {
    ...declared,
    status: () => source.status(),
    overview: asking(async ({ store, filter }, search) => ({
      stats: await stats(store, filter, { detail: CHART_STEPS }),
      events: await list(store, filter, search.get("order") === "slowest" ? "slowest" : "newest", eventsIn(search)),
    })),
    timeline: previewed(
      "timeline",
      asking(async (context, search) =>
        timeline(context.store, context.filter, await axisFor(context, search), await groupingIn(context, search))
      ),
    ),
    versions: asking(async (context, search) => {
      const axis = await axisFor(context, search);
      return { changes: axis ? await versionChanges(context.store, context.filter, axis) : [] };
    }),
    incidents: asking(async (context, search) =>
      incidents(context.store, context.filter, await axisFor(context, search))
    ),
    onset: asking(({ store, filter }, search) => {
      const [subject, last] = [parseFilter(search.get("subject") ?? ""), Math.floor(Number(search.get("last")))];
      if (!Number.isSafeInteger(last) || last < 0) throw new UserError("last must be milliseconds since 1970");
      return onset(store, filter, { subject, service: search.get("in") ?? "", last });
    }),
    events: previewed(
      "events",
      asking(async ({ store, filter }, search) => {
        const sorting = sortingIn(search, "-timestamp");
        singleField(sorting.name);
        return { events: await sortedEvents(store, filter, sorting, eventsIn(search)) };
      }),
    ),
    event: asking(async ({ store }, search) => {
      const event = await eventWith(store, search.get("event") ?? "");
      if (!event) throw new UserError("that event is not in these logs. It may have been removed");
      return { event };
    }),
    cells: asking(async ({ store, filter }, search) => {
      const [fields, sorting] = [search.getAll("field").map(singleField), sortingIn(search, "-timestamp")];
      const [{ records }] = await store.rows(filter, () => "SELECT count(*) AS records FROM events");
      if (records > MOST_EXPORTED) return { rows: [], isCut: true };
      return { rows: await fieldsOfEvents(store, filter, { fields, sorting, limit: 2 * MOST_EXPORTED }), isCut: false };
    }),
    breakdown: asking(async (context, search) => {
      const [by, sorting] = [await groupingIn(context, search), sortingIn(search, "-count")];
      const { parts, total } = await breakdown(context.store, context.filter, { by, sorting, limit: rowsIn(search) });
      return { parts: parts.map((part) => ({ ...part, filter: filterText(filterOfPart(part, by)) })), total };
    }),
    names: asking(async ({ store, filter }) => {
      const fields = await recentFields(store, splitTime(filter).time);
      return { fields: fields.length ? fields : await recentFields(store, EVERYTHING) };
    }),
    values: asking(async ({ store, filter }, search) => ({
      values: await commonValues(store, filter, search.get("field") ?? "", search.get("part") ?? ""),
    })),
    async errors(search, signal) {
      const { groups, ...answer } = await declared.errors(search, signal);
      return { ...answer, groups: sorted(groups, search).slice(0, rowsIn(search)), total: groups.length };
    },
    async fields(search, signal) {
      const answer = await declared.fields(search, signal);
      return { ...answer, fields: sorted(answer.fields, search) };
    },
    async compare(search, signal) {
      const answer = await declared.compare(search, signal);
      return { ...answer, changes: sorted(answer.changes, search) };
    },
    why: asking(async (context, search) => {
      const answer = search.get("subject") === "selection"
        ? await whySelected(context)
        : await QUESTIONS.why.ask(context, givenIn(search, QUESTIONS.why));
      const findings = sorted(answer.findings, search).slice(0, rowsIn(search));
      return await explained(context, { ...answer, findings }, context.notes);
    }),
    query: asking((context, search) =>
      QUESTIONS.query.ask(context, { sql: inOrder(search.get("sql") ?? "", search), limit: rowsIn(search) })
    ),
  };
}
