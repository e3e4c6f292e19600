import type { ErrorEnvelope } from "../../schema/types.ts";
import { Commonest, Distinct } from "../counting.ts";
import { failedCallOf } from "../call_steps.ts";
import type { Event } from "../event.ts";
import { isClientError, kindOf, messageOf, patternOf } from "../failure_kind.ts";
import { filterText } from "../filter/text.ts";
import { allOf, anyOf, compare, failure, FAILURES, type Filter, inRequest, not } from "../filter/tree.ts";
import { FailureJoiner } from "./joiner.ts";
import { locationOf } from "./location.ts";
import { type Occurrence, occurrenceOf, type Sighting, sightingOf } from "./occurrence.ts";
import { type Failure, failuresOf } from "./origin.ts";

/** Failures of one kind, at the service where they began. The texts and the id are those of the latest. */
export interface ErrorGroup extends Pick<ErrorEnvelope, "code" | "why" | "fix" | "link"> {
  /** The filter that selects them. */
  where: string;
  service: string;
  name?: string;
  message: string;
  /** The message of the innermost cause. */
  cause?: string;
  /** Weighted by `sample_weight`. */
  count: number;
  first: string | null;
  last: string | null;
  routes: { route: string; count: number }[];
  request_id?: string;
  /** Whether they were answered with a 4xx. */
  isClientError: boolean;
  statuses: { status: number; count: number }[];
  /** Where the messages differ: the message with `#` for what does, and each wording if they are few. */
  pattern?: string;
  variants: { message: string; count: number }[];
  /** The services that failed because of these. */
  alsoFailed: { service: string; count: number }[];
  /** The application's `file:line`. */
  location?: string;
  /** The call that threw, if the event names one. */
  call?: string;
  /** How many users were affected, if the events name them. */
  users?: number;
  /** Counts over equal steps of the time that was read. */
  trend: number[];
  /** Whether they began within that time, and whether they ended. */
  isNew: boolean;
  isOver: boolean;
}

const [MOST_GROUPS, MOST_ROUTES, MOST_VARIANTS, TREND_STEPS] = [10_000, 200, 6, 20];
const MOST_SOURCES = 30;
const SETTLED_EVERY = 50_000;
/** A silence is no chance once it has lasted so many of the usual gaps between two failures. */
const TELLING_GAPS = 7;

const innermost = (error: ErrorEnvelope): ErrorEnvelope => error.cause ? innermost(error.cause) : error;
const isoOf = (time: number): string | null => Number.isFinite(time) ? new Date(time).toISOString() : null;

class Tally {
  count = 0;
  /** How many events were seen, whatever their weight. */
  records = 0;
  #latest: Pick<Occurrence, "failure">;
  #first = Infinity;
  #last = -Infinity;
  readonly #routes = new Commonest(MOST_ROUTES);
  readonly #statuses = new Commonest(MOST_ROUTES);
  readonly #services = new Commonest(MOST_ROUTES);
  readonly #messages = new Commonest(MOST_VARIANTS);
  readonly #users = new Distinct();
  readonly #trend: number[] = [];

  constructor(occurrence: Occurrence) {
    this.#latest = occurrence;
  }

  add(occurrence: Occurrence, from: number, to: number): void {
    const { time, weight, route, status, user } = occurrence;
    this.count += weight;
    this.records++;
    if (time < this.#first) this.#first = time;
    if (time >= this.#last) {
      this.#last = time;
      this.#latest = occurrence;
    }
    if (time >= 0) {
      const step = Math.max(Math.min(Math.floor((time - from) / (to - from) * TREND_STEPS) || 0, TREND_STEPS - 1), 0);
      this.#trend[step] = (this.#trend[step] ?? 0) + weight;
    }
    if (route) this.#routes.add(route, weight);
    if (status) this.#statuses.add(`${status}`, weight);
    // Once there are too many to list, none is.
    if (!this.#messages.isCut) this.#messages.add(occurrence.message(), weight);
    for (const service of occurrence.alsoFailed) this.#services.add(service, weight);
    if (user !== undefined) this.#users.add(user);
  }

  /** Reading it lets go of the rows that it came with. */
  latest(): Failure {
    const failure = this.#latest.failure();
    this.#latest = { failure: () => failure };
    return failure;
  }

  group([from, to]: number[]): Omit<ErrorGroup, "where"> {
    const { origin, passedOn } = this.latest(), { service, error, request_id } = origin;
    const listed = <Entry>(counts: Commonest, entry: (key: string) => Entry): (Entry & { count: number })[] =>
      counts.entries().map(([key, count]) => ({ ...entry(key), count: Math.round(count) }));
    const variants = listed(this.#messages, (message) => ({ message }));
    const doDiffer = variants.length > 1 || this.#messages.isCut;
    // A caller may know how to mend what its callee only threw.
    const advice = [origin, ...passedOn].find(({ error }) => error?.why || error?.fix)?.error ?? error;
    const gap = this.records > 1 ? (this.#last - this.#first) / (this.records - 1) : 0;
    const silence = Math.max(TELLING_GAPS * gap, (to - from) / TREND_STEPS);
    return {
      service,
      name: error?.name,
      message: messageOf(origin),
      code: error?.code,
      why: advice?.why,
      fix: advice?.fix,
      link: error?.link ?? advice?.link,
      cause: error?.cause && innermost(error).message,
      count: Math.round(this.count),
      first: isoOf(this.#first),
      last: isoOf(this.#last),
      routes: listed(this.#routes, (route) => ({ route })),
      request_id,
      isClientError: isClientError(origin),
      statuses: listed(this.#statuses, (status) => ({ status: Number(status) })),
      pattern: doDiffer ? patternOf(messageOf(origin)) : undefined,
      variants: doDiffer && !this.#messages.isCut ? variants : [],
      alsoFailed: listed(this.#services, (service) => ({ service })),
      location: locationOf(error),
      call: failedCallOf(origin),
      users: this.#users.count || undefined,
      trend: Array.from({ length: this.#trend.length && TREND_STEPS }, (_, step) => Math.round(this.#trend[step] ?? 0)),
      isNew: this.#first - from > silence,
      isOver: to - this.#last > silence && this.#last >= 0,
    };
  }
}

function severityOf(tally: Tally): number {
  const { origin } = tally.latest();
  return origin.level === "fatal" ? 2 : isClientError(origin) ? 0 : 1;
}

const worstFirst = ([a, ofA]: [string, Tally], [b, ofB]: [string, Tally]): number =>
  severityOf(ofB) - severityOf(ofA) || ofB.count - ofA.count || (a < b ? -1 : 1);

/** Groups failing events that come in the order of their time. */
export class ErrorGroups {
  /** How many failures are in no group, because there were too many kinds to hold. */
  ungrouped = 0;
  #tallies = new Map<string, Tally>();
  readonly #joiner = new FailureJoiner((sightings) => this.#countRequest(sightings));
  /** For each kind that has passed a failure on: the kinds of those failures, each with its service. */
  readonly #echoed = new Map<string, Map<string, string>>();
  readonly #span: number[];
  #counted = 0;

  /** @param span When the events that were read begin and end, failing or not. */
  constructor(span: [from: number, to: number]) {
    this.#span = span;
  }

  add(event: Event): void {
    this.see(sightingOf(event));
  }

  see(sighting: Sighting): void {
    this.#joiner.add(sighting);
  }

  /** The groups by their kind, the worst first, with how many events each was seen in. */
  finish(): { kind: string; records: number; group: ErrorGroup }[] {
    this.#joiner.finish();
    return [...this.#tallies].sort(worstFirst)
      .map(([kind, tally]) => ({
        kind,
        records: tally.records,
        group: { ...tally.group(this.#span), where: filterText(this.#filterFor(kind, tally.latest().origin.service)) },
      }));
  }

  /** A gateway's 502 may be its own failure in one request, and another service's in the next. */
  #filterFor(kind: string, service: string): Filter {
    const sources = this.#echoed.get(kind);
    if (!sources) return failure(kind);
    const others = [...new Set(sources.values())].filter((each) => each !== service);
    const ownKinds = [...sources].filter(([, each]) => each === service).map(([source]) => failure(source));
    const elsewhere = allOf([FAILURES, anyOf(others.map((each) => compare("service", "=", each)))]);
    return allOf([failure(kind), not(inRequest(anyOf([...others.length ? [elsewhere] : [], ...ownKinds])))]);
  }

  #countRequest(sightings: Sighting[]): void {
    if (sightings.length === 1 && sightings[0].alone) return this.#count(sightings[0].alone());
    const events = sightings.map((sighting) => sighting.read()), occurrences = failuresOf(events).map(occurrenceOf);
    // The kinds of the failing events that only tell of a failure of another kind.
    const echoes = new Set(events.length > occurrences.length ? events.map(kindOf) : []);
    for (const { kind } of occurrences) echoes.delete(kind);
    for (const occurrence of occurrences) {
      this.#noteEchoes(echoes, occurrence.kind, occurrence.failure().origin.service);
      this.#count(occurrence);
    }
  }

  #noteEchoes(echoes: Set<string>, kind: string, service: string): void {
    for (const echo of echoes) {
      if (!this.#echoed.has(echo) && this.#echoed.size < MOST_GROUPS) this.#echoed.set(echo, new Map());
      const sources = this.#echoed.get(echo);
      if (!sources || sources.has(kind)) continue;
      if (sources.size < MOST_SOURCES || ![...sources.values()].includes(service)) sources.set(kind, service);
    }
  }

  #count(occurrence: Occurrence): void {
    let tally = this.#tallies.get(occurrence.kind);
    if (!tally) this.#tallies.set(occurrence.kind, tally = new Tally(occurrence));
    tally.add(occurrence, this.#span[0], this.#span[1]);
    if (++this.#counted % SETTLED_EVERY === 0) this.#tallies.forEach((each) => each.latest());
    if (this.#tallies.size <= MOST_GROUPS) return;
    const commonest = [...this.#tallies].sort(([, a], [, b]) => b.count - a.count);
    for (const [, { count }] of commonest.splice(MOST_GROUPS / 2)) this.ungrouped += count;
    this.#tallies = new Map(commonest);
  }
}
