/**
 * When one route fails, all that its events carry stands out beside other routes' events. This tells such values from
 * those that matter, by comparing each route's events among themselves.
 *
 * @module
 */
import { type Event, routeOf } from "../event.ts";
import { groupBy } from "../group_by.ts";
import { contrast, evidenceNeeded, type Finding } from "./contrast.ts";

/** These say which route it is, and so can only be compared across routes. */
const PLACES = ["service", "operation", "http.method", "http.route", "http.path"];
/** Rarer routes count as one, since a path with a name in it would leave each event on its own. */
const LEAST_EVENTS = 20;
/** The chance of keeping any finding that only comes with its route. */
const FALSE_ALARM = 0.05;

const placeOf = (event: Event): string => `${event.service}\n${routeOf(event)}`;

/** Gives these events this weight in all. */
function scaled(events: Event[], weight: number): Event[] {
  const total = events.reduce((sum, { sample_weight = 1 }) => sum + sample_weight, 0);
  return events.map((event) => ({ ...event, sample_weight: (event.sample_weight ?? 1) * weight / total }));
}

/** Weights both sides to the same mix of routes, as Mantel and Haenszel do. A route on one side only is left out. */
function matched(chosen: Event[], rest: Event[]): [chosen: Event[], rest: Event[]] {
  const all = groupBy([...chosen, ...rest], placeOf);
  const groupOf = (event: Event): string =>
    all.get(placeOf(event))!.length < LEAST_EVENTS ? event.service : placeOf(event);
  const restByGroup = groupBy(rest, groupOf);
  const pairs = [...groupBy(chosen, groupOf)].flatMap(([group, some]) => {
    const others = restByGroup.get(group);
    if (!others) return [];
    const weight = some.length * others.length / (some.length + others.length);
    return [[scaled(some, weight), scaled(others, weight)]];
  });
  return [pairs.flatMap(([some]) => some), pairs.flatMap(([, others]) => others)];
}

/** The findings that name a place, or that also hold within the routes. */
export function likeWithLike(findings: Finding[], chosen: Event[], rest: Event[]): Finding[] {
  const leadsToFinding = (path: string): boolean =>
    findings.some(({ field }) => [".", "["].some((next) => `${field}[].`.startsWith(path + next)));
  // The bar is low: these have passed a high one, and the other routes thin out what holds on one.
  const bar = { difference: 0, evidence: evidenceNeeded(findings.length, FALSE_ALARM) };
  const within = contrast(...matched(chosen, rest), (path) => !leadsToFinding(path), bar);
  const holdsWithin = ({ field, operator, value }: Finding): boolean =>
    within.some((each) =>
      each.field === field && each.operator === operator && (each.value === value || /[<>]/.test(operator))
    );
  const repeatsRoute = ({ field, value }: Finding): boolean =>
    field === "http.path" && findings.some((each) => each.field === "http.route" && each.value === value);
  return findings.filter((finding) => PLACES.includes(finding.field) ? !repeatsRoute(finding) : holdsWithin(finding));
}
