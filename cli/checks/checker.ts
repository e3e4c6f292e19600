/**
 * Testing by logs: what a run's events must not show.
 *
 * @module
 */
import { MOST_REPEATS, repeatedIn } from "../call_steps.ts";
import { Commonest } from "../counting.ts";
import { type Event, hasFailed, routeOf, valueAt } from "../event.ts";
import { FailureJoiner } from "../failures/joiner.ts";
import { kindOf, messageOf, patternOf } from "../failure_kind.ts";
import { sightingOf } from "../failures/occurrence.ts";
import { type Failure, failuresOf } from "../failures/origin.ts";
import { predicateOf } from "../filter/predicate.ts";
import { STREAMS } from "../filter/tree.ts";

/** What is checked. */
export interface CheckSettings {
  /** How many 5xx answers and logged errors are allowed. */
  maxErrors: number;
  /** A request that takes longer is a finding. */
  maxDurationMs: number;
  /** This many failures in a row on one route are a finding. */
  failuresInARow: number;
  /** A request that makes one query or HTTP call more often than this is a finding. */
  maxRepeats: number;
  /** Fields that every request's event must have. */
  require: string[];
  /** The services that requests come in at. Any other's must carry an id that one of these has seen. */
  entry: string[];
  /** Rules to leave out. */
  skip: Rule[];
}

export const DEFAULT_SETTINGS: CheckSettings = {
  maxErrors: 0,
  maxDurationMs: 1000,
  failuresInARow: 3,
  maxRepeats: MOST_REPEATS,
  require: [],
  entry: [],
  skip: [],
};

export const RULES = {
  errors: "Server errors and logged errors",
  slow: "Slow requests",
  streak: "Failures in a row",
  repeats: "N+1 queries and calls",
  fields: "Missing fields",
  ids: "Request ids that were not passed on",
};
export type Rule = keyof typeof RULES;

/** One kind of fault in one place, with its first occurrence. */
export interface Finding {
  rule: Rule;
  service: string;
  route: string;
  detail: string;
  count: number;
  timestamp?: string;
  request_id?: string;
  /** Of errors: each wording where they differ and are few, and the services that failed because of them. */
  variants?: { message: string; count: number }[];
  alsoFailed?: string[];
}

/** A finding's detail, with what `wide errors` would add. */
export function describe({ detail, variants, alsoFailed }: Finding): string {
  const said = variants?.map(({ message, count }) => `${count} × ${message}`).join(", ") ?? detail;
  return alsoFailed ? `${said} (also failed: ${alsoFailed.join(", ")})` : said;
}

/** How many ids are remembered, and how many distinct findings, so that a live check's memory is bounded. */
const MOST_IDS = 200_000;
const MOST_FINDINGS = 1000;
const MOST_VARIANTS = 6;

const isStream = predicateOf(STREAMS);

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  if (map.set(key, value).size > MOST_IDS) {
    for (const old of [...map.keys()].slice(0, MOST_IDS / 2)) {
      map.delete(old);
    }
  }
}

function findingOf(rule: Rule, event: Event, detail: string): Finding {
  const { service, timestamp, request_id } = event;
  return { rule, service, route: routeOf(event), detail, count: 1, timestamp, request_id };
}

/** Looks at events one by one, in the order of their time or of their arrival. */
export class Checker {
  events = 0;
  readonly #settings: CheckSettings;
  readonly #onFinding: (finding: Finding) => void;
  readonly #findings = new Map<string, Finding>();
  readonly #failures = new FailureJoiner((sightings) =>
    failuresOf(sightings.map((sighting) => sighting.read())).forEach((failure) => this.#countFailure(failure))
  );
  readonly #messages = new Map<Finding, Commonest>();
  /** The kinds of error that have been told of, before it is known where each began. */
  readonly #toldOf = new Set<string>();
  readonly #streaks = new Map<string, number>();
  readonly #requestIdsByTrace = new Map<string, string | undefined>();
  readonly #entryIds = new Map<string, true>();
  /** Requests further in whose id no entry service has shown yet. It writes its event after they do. */
  readonly #unclaimed = new Map<string, Event>();

  /** @param onFinding Is told of each finding's first occurrence. */
  constructor(settings: CheckSettings, onFinding: (finding: Finding) => void = () => {}) {
    this.#settings = settings;
    this.#onFinding = onFinding;
  }

  add(event: Event): void {
    const { maxDurationMs, failuresInARow, maxRepeats, require } = this.#settings;
    const { level, http, duration_ms = 0 } = event;
    this.events++;
    if (level === "error" || level === "fatal" || http?.status! >= 500) this.#addFailure(event);
    if (!http || (http.status === undefined && !event.outcome)) return;

    if (duration_ms > maxDurationMs && !isStream(event)) {
      this.#report("slow", event, `Took ${duration_ms} ms, more than ${maxDurationMs}`);
    }
    const place = `${event.service} ${routeOf(event)}`;
    const streak = hasFailed(event) ? (this.#streaks.get(place) ?? 0) + 1 : 0;
    if (streak) remember(this.#streaks, place, streak);
    else this.#streaks.delete(place);
    if (streak === failuresInARow) this.#report("streak", event, `${streak} failures in a row`);
    for (const { name, count } of repeatedIn(event, maxRepeats)) {
      this.#report("repeats", event, `${count} × ${name.slice(0, 1000)}`, name.slice(0, 1000));
    }
    for (const field of ["request_id", ...require]) {
      if ((valueAt(event, field) ?? null) === null) this.#report("fields", event, `Lacks ${field}`, field);
    }
    this.#checkIds(event);
  }

  /** The findings, once no more events will come. */
  finish(): Finding[] {
    this.#failures.finish();
    for (const [finding, messages] of this.#messages) {
      const variants = messages.entries().map(([message, count]) => ({ message, count }));
      if (variants.length > 1 && !messages.isCut) finding.variants = variants;
    }
    for (const event of this.#unclaimed.values()) {
      this.#report("ids", event, `No event of ${this.#settings.entry.join(" or ")} has its id`);
    }
    const findings = [...this.#findings.values()].sort((a, b) =>
      Number(b.rule === "errors") - Number(a.rule === "errors")
    );
    const errors = findings.reduce((sum, { rule, count }) => rule === "errors" ? sum + count : sum, 0);
    return findings.filter(({ rule }) => rule !== "errors" || errors > this.#settings.maxErrors);
  }

  #addFailure(event: Event): void {
    if (this.#settings.skip.includes("errors")) return;
    this.#failures.add(sightingOf(event));
    const kind = kindOf(event);
    if (this.#toldOf.size >= MOST_FINDINGS || this.#toldOf.has(kind)) return;
    this.#toldOf.add(kind);
    this.#onFinding(findingOf("errors", event, messageOf(event)));
  }

  #countFailure({ origin, passedOn }: Failure): void {
    const finding = this.#count("errors", origin, messageOf(origin), kindOf(origin));
    // One kind of error is one finding, on whichever routes.
    if (finding.route && finding.route !== routeOf(origin)) finding.route = finding.route.replace(/(, …)?$/, ", …");
    if (!this.#messages.has(finding)) this.#messages.set(finding, new Commonest(MOST_VARIANTS));
    this.#messages.get(finding)!.add(messageOf(origin).slice(0, 1000));
    const services = new Set([...finding.alsoFailed ?? [], ...passedOn.map(({ service }) => service)]);
    if (services.size) finding.alsoFailed = [...services].slice(0, MOST_VARIANTS);
  }

  #checkIds(event: Event): void {
    const { trace_id, request_id, service, timestamp, http } = event;
    if (trace_id && !this.#requestIdsByTrace.has(trace_id)) remember(this.#requestIdsByTrace, trace_id, request_id);
    else if (trace_id && this.#requestIdsByTrace.get(trace_id) !== request_id) {
      this.#report("ids", event, "Its trace has another request id elsewhere");
    }

    const { entry } = this.#settings;
    if (!entry.length || !request_id) return;
    if (entry.includes(service)) {
      remember(this.#entryIds, request_id, true);
      this.#unclaimed.delete(request_id);
    } else if (!this.#entryIds.has(request_id)) {
      remember(this.#unclaimed, request_id, { level: "info", service, timestamp, request_id, http });
    }
  }

  #report(rule: Rule, event: Event, detail: string, kind = patternOf(detail)): void {
    if (this.#settings.skip.includes(rule)) return;
    const finding = this.#count(rule, event, detail, JSON.stringify([event.service, routeOf(event), kind]));
    if (finding.count === 1) this.#onFinding(finding);
  }

  #count(rule: Rule, event: Event, detail: string, kind: string): Finding {
    const isFull = this.#findings.size >= MOST_FINDINGS && !this.#findings.has(rule + kind);
    const key = isFull ? rule : rule + kind;
    const finding = this.#findings.get(key) ??
      { ...findingOf(rule, event, detail), count: 0, ...isFull && { service: "", route: "", detail: "Others" } };
    finding.count++;
    this.#findings.set(key, finding);
    return finding;
  }
}
