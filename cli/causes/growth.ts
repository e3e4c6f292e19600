/**
 * Names the calls and timings that took longer in some requests than they usually do on the same route.
 *
 * @module
 */
import { type Event, routeOf } from "../event.ts";
import { groupBy } from "../group_by.ts";
import { type Wait, waitsIn } from "../waits.ts";

/** What one sampled event waited for. */
export interface Waits {
  idHash: number;
  service: string;
  route: string;
  duration: number;
  /** How many events it stands for. */
  weight: number;
  waits: Wait[];
}

/** The means for one request, where it grew and where it did not. */
export interface Growth extends Wait {
  service: string;
  usualMs: number;
  usualCount?: number;
}

/** Less of the added time than this share is not worth naming. */
const LEAST_SHARE = 0.2;
const MOST_NAMED = 3;

export function waitsOf(event: Event, idHash: number): Waits | undefined {
  const { service, duration_ms: duration, sample_weight: weight = 1 } = event;
  if (duration !== undefined) {
    return { idHash, service, route: routeOf(event), duration, weight, waits: waitsIn(event) };
  }
}

const keyOf = ({ kind, name, target }: Wait): string => `${kind}\n${name}\n${target}`;
const weightOf = (events: Waits[]): number => events.reduce((sum, { weight }) => sum + weight, 0);
const round = (value: number): number => Math.round(value * 100) / 100;

/** The mean time and count of each wait, and under the empty key the mean duration. */
function meansOf(events: Waits[]): Map<string, Wait> {
  const means = new Map<string, Wait>(), total = weightOf(events);
  for (const { duration, waits, weight } of events) {
    for (
      const [key, wait] of [
        ["", { kind: "", name: "", ms: duration }] as const,
        ...waits.map((w) => [keyOf(w), w] as const),
      ]
    ) {
      const mean = means.get(key) ?? { ...wait, ms: 0, ..."count" in wait && { count: 0 } };
      mean.ms += wait.ms * weight / total;
      if ("count" in wait) mean.count! += wait.count! * weight / total;
      means.set(key, mean);
    }
  }
  return means;
}

/** What grew, the nearest to the source first: a caller waits as long as its callee does, but is not at fault. */
export function growthOf(affected: Waits[], usual: Waits[]): Growth[] {
  const usualByPlace = groupBy(usual, ({ service, route }) => `${service}\n${route}`);
  const found = [...groupBy(affected, ({ service }) => service)].flatMap(([service, events]) => {
    // Each event is compared with its own route.
    const expected = new Map<string, { ms: number; count: number }>();
    const known = events.filter(({ route }) => usualByPlace.has(`${service}\n${route}`));
    for (const [route, own] of groupBy(known, ({ route }) => route)) {
      const share = weightOf(own) / weightOf(known);
      for (const [key, { ms, count = 0 }] of meansOf(usualByPlace.get(`${service}\n${route}`)!)) {
        const sum = expected.get(key) ?? { ms: 0, count: 0 };
        expected.set(key, { ms: sum.ms + share * ms, count: sum.count + share * count });
      }
    }
    const means = meansOf(known);
    const addedTo = (key: string): number => means.get(key)!.ms - (expected.get(key)?.ms ?? 0);
    // Within the noise, unless the events take half as long again, or far more if they are few.
    const least = Math.max(0.5, 4 / Math.sqrt(known.length)) * (expected.get("")?.ms ?? 0);
    if (known.length < 3 || addedTo("") < Math.max(least, 1)) return [];
    return [...means].filter(([key]) => key && addedTo(key) >= LEAST_SHARE * addedTo("")).map(([key, wait]) => {
      const { ms = 0, count = 0 } = expected.get(key) ?? {};
      const counts = wait.count !== undefined && { count: round(wait.count), usualCount: round(count) };
      const growth: Growth = { service, ...wait, ms: round(wait.ms), usualMs: round(ms), ...counts };
      return { growth, added: addedTo(key) * known.length, duration: means.get("")!.ms };
    });
  });
  const most = Math.max(...found.map(({ added }) => added));
  const isMajor = ({ added }: { added: number }): number => Number(added > most / 2);
  return found.filter(({ added }) => added >= LEAST_SHARE * most)
    .sort((a, b) =>
      isMajor(b) - isMajor(a) || (isMajor(a) && a.duration - b.duration) ||
      Number(a.growth.kind === "timing") - Number(b.growth.kind === "timing") || b.added - a.added
    )
    .slice(0, MOST_NAMED).map(({ growth }) => growth);
}
