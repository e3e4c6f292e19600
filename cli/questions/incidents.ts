/**
 * The kinds of failure, each once, without reading every failure: the database counts them, and a sample of failing
 * requests shows which kinds only pass another on.
 *
 * @module
 */
import type { Event } from "../event.ts";
import { type ErrorGroup, ErrorGroups } from "../failures/groups.ts";
import { parseFilter } from "../filter/parse.ts";
import { failureKindSql, fieldSql } from "../filter/sql.ts";
import { allOf, anyOf, failure, FAILURES, type Filter, inRequest, requestTermsIn } from "../filter/tree.ts";
import { groupBy } from "../group_by.ts";
import type { Answerer, Query, Row } from "../store/store.ts";
import { type Axis, stepSql } from "./axis.ts";

type Description = Pick<
  ErrorGroup,
  "where" | "service" | "name" | "message" | "pattern" | "code" | "cause" | "why" | "fix" | "isClientError"
>;

export interface Incident extends Description {
  routes: string[];
  alsoFailed: string[];
  /** Weighted, in all and by step of the axis. */
  count: number;
  trend: number[];
  /** In milliseconds since 1970. */
  first: number | null;
  last: number | null;
  /** Whether it has been silent for much longer than it was between two failures. */
  isOver: boolean;
}

export interface Incidents {
  axis: Axis | null;
  /** What still happens first, and then by count. */
  incidents: Incident[];
  /** Whether there are rarer kinds than these. */
  isCut: boolean;
}

const [MOST_KINDS, MOST_INCIDENTS] = [60, 30];
/** How many failing events are read, and how many of each kind should be among them. */
const [SAMPLE, LEAST_OF_A_KIND] = [4000, 3];
const [TELLING_GAPS, RECENT_FAILURES, LEAST_SILENCE_MS] = [10, 20, 60_000];

const COLUMNS = "ms, duration_ms, status, level, service, has_error";
/** The texts that are read, each under the name that it has in a row. */
const TEXTS = {
  request: "request_id",
  trace: "trace_id",
  span: "span_id",
  parent: "parent_span_id",
  ending: "outcome",
  job: "operation",
  verb: "http.method",
  place: "http.path",
  pattern: "http.route",
  line: "message",
  name: "error.name",
  code: "error.code",
  said: "error.message",
  why: "error.why",
  fix: "error.fix",
  cause: "error.cause.message",
};

/** As much of an event as tells its kind and its place in its request. */
function outlineOf(withNulls: Row): Event {
  const row: Row = Object.fromEntries(Object.entries(withNulls).filter(([, value]) => value !== null));
  const { level, service, duration_ms, verb: method, place: path, pattern: route, status, name, code, why, fix } = row;
  const cause = row.cause && { name: "", message: row.cause };
  return {
    timestamp: row.ms === undefined ? undefined : new Date(row.ms).toISOString(),
    level,
    service,
    duration_ms,
    request_id: row.request,
    trace_id: row.trace,
    span_id: row.span,
    parent_span_id: row.parent,
    outcome: row.ending,
    operation: row.job,
    message: row.line,
    ...(method || path || route || status) && { http: { method, path, route, status } },
    ...row.has_error && { error: { name, code, message: row.said ?? "", why, fix, cause } },
  };
}

/** The failing events of one request in so many, by either id, since a request's events may share only one. */
async function sampleOf(store: Answerer, filter: Filter, oneIn: number): Promise<Event[]> {
  const query: Query = (sql) => {
    const texts = Object.entries(TEXTS).map(([name, field]) => `${fieldSql(sql, field)} AS ${name}`);
    const isDrawn = (text: string): string => `${sql.hash(text)} % ${oneIn} = 0`;
    const id = "CASE WHEN request_id != '' THEN request_id ELSE CAST(coalesce(ms, 0) AS VARCHAR) END";
    return `SELECT ${COLUMNS}, ${texts} FROM events
      WHERE ${isDrawn(id)} OR (trace_id != '' AND ${isDrawn("trace_id")}) ORDER BY ms DESC LIMIT ${3 * SAMPLE}`;
  };
  return (await store.rows(filter, query)).map(outlineOf).reverse();
}

/** A row for each step of each of the commonest kinds. */
async function talliesOf(store: Answerer, failing: Filter, axis: Axis | undefined): Promise<Map<string, Row[]>> {
  const rows = await store.rows(
    failing,
    (sql) =>
      `SELECT * FROM (SELECT *, dense_rank() OVER (ORDER BY of_kind DESC, kind) AS place
        FROM (SELECT *, sum(total) OVER (PARTITION BY kind) AS of_kind
          FROM (SELECT ${failureKindSql(sql)} AS kind, ${axis ? stepSql(axis) : -1} AS step, sum(weight) AS total,
            count(*) AS records, min(ms) AS earliest, max(ms) AS latest FROM events GROUP BY kind, step)))
      WHERE place <= ${MOST_KINDS + 1} ORDER BY place, step`,
  );
  return groupBy(rows, ({ kind }): string => kind);
}

const sum = (rows: Row[], column: string): number => rows.reduce((total, row) => total + row[column], 0);

function groupsOf(sample: Event[]): ReturnType<ErrorGroups["finish"]> {
  const groups = new ErrorGroups([0, 0]);
  for (const event of sample) groups.add(event);
  return groups.finish();
}

function isOver(timed: Row[], { start, latest }: Axis): boolean {
  let records = 0;
  const recent = timed.slice(Math.max(timed.findLastIndex((row) => (records += row.records) >= RECENT_FAILURES), 0));
  const last = timed.at(-1)!.latest, gap = (last - recent[0].earliest) / (records - 1) || 0;
  return latest! - last > Math.max(TELLING_GAPS * gap, Math.min(LEAST_SILENCE_MS, (latest! - start) / 20));
}

function incidentOf(group: ErrorGroup, tallies: Row[], axis: Axis | undefined): Incident {
  const { where, service, name, message, pattern, code, cause, why, fix, isClientError } = group;
  const timed = tallies.filter(({ step }) => step >= 0), trend = Array(axis?.steps ?? 0).fill(0);
  for (const { step, total } of timed) trend[step] = Math.round(total);
  return {
    ...{ where, service, name, message, pattern, code, cause, why, fix, isClientError },
    routes: group.routes.map(({ route }) => route),
    alsoFailed: group.alsoFailed.map(({ service }) => service),
    count: Math.round(sum(tallies, "total")),
    trend,
    first: timed[0]?.earliest ?? null,
    last: timed.at(-1)?.latest ?? null,
    isOver: !timed.length || isOver(timed, axis!),
  };
}

export async function incidents(store: Answerer, filter: Filter, axis: Axis | undefined): Promise<Incidents> {
  const failing = allOf([filter, FAILURES]);
  const tallies = await talliesOf(store, failing, axis);
  const oneIn = Math.ceil(sum([...tallies.values()].flat(), "records") / SAMPLE);
  const found = oneIn ? groupsOf(await sampleOf(store, failing, oneIn)) : [];

  const isRare = (kind: string): boolean => sum(tallies.get(kind) ?? [], "records") < LEAST_OF_A_KIND * oneIn * 3;
  const rare = oneIn > 1 ? [...tallies.keys()].filter(isRare) : [];
  const ofRare = rare.length
    ? groupsOf(await sampleOf(store, allOf([failing, inRequest(anyOf(rare.map(failure)))]), 1))
    : [];
  const groups = [
    ...found.filter(({ kind }) => tallies.has(kind) && !rare.includes(kind)),
    ...ofRare.filter(({ kind }) => rare.includes(kind)),
  ];

  const all: Incident[] = [];
  for (const { kind, group } of groups.slice(0, MOST_KINDS)) {
    const own = parseFilter(group.where);
    // Where a kind is also passed on, it is counted again without those.
    const rows = (requestTermsIn(own).length ? await talliesOf(store, allOf([failing, own]), axis) : tallies).get(kind);
    if (rows) all.push(incidentOf(group, rows, axis));
  }
  all.sort((a, b) =>
    Number(a.isClientError) - Number(b.isClientError) || Number(a.isOver) - Number(b.isOver) || b.count - a.count
  );
  return {
    axis: axis ?? null,
    incidents: all.slice(0, MOST_INCIDENTS),
    isCut: all.length > MOST_INCIDENTS || tallies.size > MOST_KINDS,
  };
}
