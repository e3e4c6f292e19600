/**
 * A filter is data. `parse.ts` and `flags.ts` make one, and `sql.ts`, `predicate.ts` and `text.ts` each read it.
 *
 * @module
 */

export type Order = "<" | "<=" | ">" | ">=";

/**
 * A test of one field. `field` is a dotted path from the top of the event, in which `[]` stands for any item of an
 * array. `value` is text even when it is a number, so that a long integer keeps its digits.
 */
export type Comparison =
  | { kind: "compare"; field: string; operator: "=" | "~" | Order; value: string }
  | { kind: "has"; field: string };

export type Filter =
  | Comparison
  | { kind: "and" | "or"; filters: Filter[] }
  | { kind: "not"; filter: Filter }
  /** A text anywhere in the event, ignoring case. */
  | { kind: "text"; text: string }
  | { kind: "time"; operator: ">=" | "<"; ms: number }
  | { kind: "path"; glob: string }
  /** The route that the event is filed under, with its method or without. */
  | { kind: "route"; route: string }
  | { kind: "failed" }
  /** The failures of one kind, as `kindOf` names it. */
  | { kind: "failure"; name: string }
  /** The events of each request in which some event passes. `keys` stands for those requests once they are known. */
  | { kind: "request"; filter: Filter; keys?: number[] }
  /** A word such as `status`, or `is:stream`: how it is written, and what it stands for. */
  | { kind: "shorthand"; text: string; filter: Filter }
  /** A text that is also one condition with an unquoted value, as `message=not found` is. See `settle`. */
  | { kind: "ambiguous"; asTerms: Filter; asOneValue: Comparison; isNegated: boolean };

function joined(kind: "and" | "or", parts: Filter[]): Filter {
  const filters = parts.flatMap((part) => part.kind === kind ? part.filters : [part]);
  return filters.length === 1 ? filters[0] : { kind, filters };
}

export const allOf = (filters: Filter[]): Filter => joined("and", filters);
export const anyOf = (filters: Filter[]): Filter => joined("or", filters);
export const not = (filter: Filter): Filter => filter.kind === "not" ? filter.filter : { kind: "not", filter };
export const has = (field: string): Comparison => ({ kind: "has", field });

export function compare(field: string, operator: "=" | "~" | Order, value: string | number): Comparison {
  return { kind: "compare", field, operator, value: `${value}` };
}

export const EVERYTHING: Filter = allOf([]);
export const FAILURES: Filter = { kind: "failed" };
export const failure = (name: string): Filter => ({ kind: "failure", name });
export const inRequest = (filter: Filter): Filter => ({ kind: "request", filter });

/** Requests and jobs, as against lines. */
export const WORK: Filter = { kind: "shorthand", text: "is:work", filter: anyOf([has("http.status"), has("outcome")]) };

/** Responses that last for as long as the client listens: marked as one, upgraded, a WebSocket, or ended by the client. */
export const STREAMS: Filter = {
  kind: "shorthand",
  text: "is:stream",
  filter: anyOf([
    compare("http.stream", "=", "true"),
    compare("http.status", "=", 101),
    compare("operation", "=", "websocket"),
    allOf([compare("http.status", "=", 200), compare("outcome", "=", "aborted")]),
  ]),
};

/** The filters that must all hold. */
export const termsOf = (filter: Filter): Filter[] => filter.kind === "and" ? filter.filters : [filter];

export const isEverything = (filter: Filter): boolean => !termsOf(filter).length;

/** Parts a filter into the stretch of time that it asks for, and all else. */
export function splitTime(filter: Filter): { from?: number; to?: number; time: Filter; others: Filter } {
  const times = termsOf(filter).filter((term) => term.kind === "time");
  const bound = (operator: string, pick: typeof Math.max): number | undefined => {
    const limits = times.filter((time) => time.operator === operator).map(({ ms }) => ms);
    return limits.length ? pick(...limits) : undefined;
  };
  const others = allOf(termsOf(filter).filter(({ kind }) => kind !== "time"));
  return { from: bound(">=", Math.max), to: bound("<", Math.min), time: allOf(times), others };
}

/** The events from one time up to another. An end that is not given is open. */
export function between(from: number | undefined, to: number | undefined): Filter {
  return allOf([
    ...from === undefined ? [] : [{ kind: "time", operator: ">=", ms: from } as const],
    ...to === undefined ? [] : [{ kind: "time", operator: "<", ms: to } as const],
  ]);
}

/** The fields that a filter names. Those behind a shorthand are included only on request. */
export function fieldsOf(filter: Filter, withShorthands = false): string[] {
  const within = (...inner: Filter[]): string[] => [...new Set(inner.flatMap((f) => fieldsOf(f, withShorthands)))];
  switch (filter.kind) {
    case "compare":
    case "has":
      return [filter.field];
    case "and":
    case "or":
      return within(...filter.filters);
    case "not":
    case "request":
      return within(filter.filter);
    case "shorthand":
      return withShorthands ? within(filter.filter) : [];
    case "ambiguous":
      return within(filter.asTerms);
    case "path":
    case "route":
      return withShorthands ? ["http.path", "http.route"] : [];
    default:
      return [];
  }
}

/** The terms of a filter that judge an event by the others of its request. */
export function requestTermsIn(filter: Filter): Extract<Filter, { kind: "request" }>[] {
  switch (filter.kind) {
    case "request":
      return [filter];
    case "and":
    case "or":
      return filter.filters.flatMap(requestTermsIn);
    case "not":
      return requestTermsIn(filter.filter);
    case "ambiguous":
      return requestTermsIn(filter.asTerms);
    default:
      return [];
  }
}

type Ambiguous = Extract<Filter, { kind: "ambiguous" }>;

/** What an ambiguous text means where the events cannot be looked through first: an event may fit either reading. */
export function eitherReading({ asTerms, asOneValue, isNegated }: Ambiguous): Filter {
  return isNegated ? allOf([asTerms, not(asOneValue)]) : anyOf([asTerms, asOneValue]);
}

/** Reads each ambiguous text as one value if some event has that value, and otherwise as terms. */
export async function settle(filter: Filter, occurs: (filter: Filter) => Promise<boolean>): Promise<Filter> {
  const terms: Filter[] = [];
  for (const term of termsOf(filter)) {
    if (term.kind !== "ambiguous") terms.push(term);
    else if (await occurs(term.asOneValue)) terms.push(term.isNegated ? not(term.asOneValue) : term.asOneValue);
    else terms.push(term.asTerms);
  }
  return allOf(terms);
}
