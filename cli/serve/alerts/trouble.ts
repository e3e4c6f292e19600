/**
 * Finds what has begun to go wrong, and what is over.
 *
 * @module
 */
import { evidenceNeeded, evidenceOfRise } from "../../causes/evidence.ts";
import type { ErrorGroup } from "../../failures/groups.ts";
import { FAILED, IS_WORK, routeSql } from "../../filter/sql.ts";
import { filterText } from "../../filter/text.ts";
import { allOf, between, compare, failure } from "../../filter/tree.ts";
import { errorGroups } from "../../questions/errors.ts";
import { occurs } from "../../questions/fields.ts";
import type { Answerer } from "../../store/store.ts";

export interface Watch {
  /** The stretch of time up to now that is judged, and the one before it that shows what is usual. */
  windowMs: number;
  baselineMs: number;
}

interface Incident {
  service: string;
  /** The filter that selects the failures, or the route's requests. */
  where: string;
  since: string;
  /** How many failures the window had, weighted. */
  count: number;
}

export interface NewFailure extends Incident, Pick<ErrorGroup, "name" | "message" | "why" | "fix" | "request_id"> {
  type: "new failure";
  kind: string;
  routes: string[];
}

/** How many requests there were and how many failed: weighted, and as they were recorded. */
type Counts = Record<"total" | "failed" | "records" | "failed_records", number>;

export interface RaisedRate extends Incident {
  type: "failure rate";
  route: string;
  rate: number;
  /** As it was when the rate rose, so that a long incident does not become its own baseline. */
  baseline: Counts;
}

export type Trouble = NewFailure | RaisedRate;

/** What one look leaves to the next. */
export interface Memory {
  open: Trouble[];
  /** The kinds of failure that are not new, each with the time at which it was last seen. */
  known: [kind: string, ms: number][];
}

export interface Look {
  memory: Memory;
  begun: Trouble[];
  over: Trouble[];
}

/** A failure is new if none of its kind has happened for so long. */
const NEW_AFTER_MS = 7 * 86_400_000;
/** A new failure waits for so many of its kind, or for this share of the window, so that a cause can be found. */
const [TELLING_FAILURES, PATIENCE] = [20, 0.2];
/** What one look leaves untold the next tells, so that a bad deployment does not flood a channel at once. */
const [MOST_AT_ONCE, MOST_KNOWN, MOST_ROUTES] = [5, 10_000, 2000];
const [LEAST_FAILURES, LEAST_TIMES] = [5, 2];
/** Each route is judged thousands of times a day. */
const FALSE_ALARM = 1e-6;

type Group = { kind: string; records: number; group: ErrorGroup };

const rateOf = ({ failed, total }: Counts): number => failed / total || 0;
const placeOf = ({ service, route }: { service: string; route: string }): string => JSON.stringify([service, route]);

function evidenceOf(now: Counts, before: Counts): number {
  const both = (name: keyof Counts): number => now[name] + before[name];
  const worth = [
    (both("records") - both("failed_records")) / (both("total") - both("failed")) || 1,
    both("failed_records") / both("failed") || 1,
  ];
  return evidenceOfRise(now.failed, now.total - now.failed, before.failed, before.total - before.failed, worth);
}

async function countsByRoute(store: Answerer, from: number, to: number): Promise<Map<string, Counts>> {
  const rows = await store.rows(
    between(from, to),
    (sql) =>
      `SELECT service, place, sum(weight) AS total, count(*) AS records,
      sum(CASE WHEN is_fault THEN weight ELSE 0 END) AS failed, sum(CASE WHEN is_fault THEN 1 ELSE 0 END) AS failed_records
    FROM (SELECT service, ${routeSql(sql)} AS place, weight,
      ${FAILED} AND coalesce(status, 0) NOT BETWEEN 400 AND 499 AS is_fault FROM events WHERE ${IS_WORK})
    GROUP BY service, place ORDER BY total DESC LIMIT ${MOST_ROUTES}`,
  );
  return new Map(rows.map(({ service, place, ...counts }) => [placeOf({ service, route: place }), counts as Counts]));
}

function newFailureOf({ kind, group }: Group): NewFailure {
  const { service, where, count, name, message, why, fix, request_id } = group;
  const told = { service, where, count, name, message, why, fix, request_id };
  return { type: "new failure", kind, since: group.first!, routes: group.routes.map(({ route }) => route), ...told };
}

/** The routes whose own failures, of the kinds given, are far above all that they had in the baseline. */
function raisedRates(
  groups: Group[],
  now: Map<string, Counts>,
  before: Map<string, Counts>,
  from: number,
): RaisedRate[] {
  const own = new Map<string, number>();
  for (const { group: { service, routes } } of groups) {
    for (const { route, count } of routes) {
      own.set(placeOf({ service, route }), count + (own.get(placeOf({ service, route })) ?? 0));
    }
  }
  return [...own].flatMap(([place, count]): RaisedRate[] => {
    const [all, baseline, [service, route]] = [now.get(place), before.get(place), JSON.parse(place)];
    if (!all?.failed || !baseline) return [];
    const failed = Math.min(count, all.failed);
    const counts = { ...all, failed, failed_records: all.failed_records * failed / all.failed };
    const isRaised = counts.failed_records >= LEAST_FAILURES && rateOf(counts) >= LEAST_TIMES * rateOf(baseline) &&
      evidenceOf(counts, baseline) > evidenceNeeded(now.size, FALSE_ALARM);
    const where = filterText(allOf([compare("service", "=", service), { kind: "route", route }]));
    const incident = { service, where, since: new Date(from).toISOString(), count: Math.round(all.failed) };
    return isRaised ? [{ type: "failure rate", route, rate: rateOf(all), baseline, ...incident }] : [];
  });
}

/** The bar is lower than that for raising it, so that a rate near the edge does not come and go. */
function hasFallen(trouble: RaisedRate, now: Map<string, Counts>): boolean {
  const counts = now.get(placeOf(trouble));
  // A route that nobody reaches any more has not recovered.
  return !!counts && (rateOf(counts) < (1 + LEAST_TIMES) / 2 * rateOf(trouble.baseline) || !counts.failed ||
    (rateOf(counts) < trouble.rate / 2 && evidenceOf(counts, trouble.baseline) < evidenceNeeded(1, 0.1)));
}

export async function lookForTrouble(store: Answerer, memory: Memory | null, watch: Watch, now: number): Promise<Look> {
  const { windowMs, baselineMs } = watch, { open = [], known: remembered = [] } = memory ?? {};
  // A sender's clock may be a little ahead.
  const [from, to] = [now - windowMs, now + windowMs];
  const groups = (await errorGroups(store, between(from, to))).finish().filter(({ group }) => !group.isClientError);
  const [counts, usual] = [await countsByRoute(store, from, to), await countsByRoute(store, from - baselineMs, from)];

  const known = new Map(remembered.filter(([, ms]) => ms > now - NEW_AFTER_MS)), begun: Trouble[] = [];
  const isOpen = ({ kind }: Group): boolean => open.some((each) => each.type === "new failure" && each.kind === kind);
  const familiar: Group[] = [];
  for (const each of groups) {
    if (begun.length === MOST_AT_ONCE && !known.has(each.kind)) continue;
    if (known.has(each.kind) || await occurs(store, failure(each.kind), between(now - NEW_AFTER_MS, from))) {
      if (!isOpen(each)) familiar.push(each);
    } else if (each.records >= TELLING_FAILURES || Date.parse(each.group.first!) <= now - PATIENCE * windowMs) {
      begun.push(newFailureOf(each));
    } else continue;
    known.delete(each.kind);
    known.set(each.kind, now);
  }

  const openPlaces = open.flatMap((each) => each.type === "failure rate" ? placeOf(each) : []);
  begun.push(
    ...raisedRates(familiar, counts, usual, from).filter((each) => !openPlaces.includes(placeOf(each)))
      .slice(0, MOST_AT_ONCE),
  );
  const over = open.filter((each) =>
    each.type === "new failure" ? !groups.some(({ kind }) => kind === each.kind) : hasFallen(each, counts)
  );
  const left = [...open.filter((each) => !over.includes(each)), ...begun];
  return { memory: { open: left, known: [...known].slice(-MOST_KNOWN) }, begun, over };
}
