/**
 * A filter as a function of one event. `sql.ts` says the same to a database.
 *
 * @module
 */
import { globMatcher } from "../../core/base/glob.ts";
import { type Event, hasFailed, routeOf } from "../event.ts";
import { kindOf } from "../failure_kind.ts";
import { UserError } from "../user_error.ts";
import { isLongInteger, stepsOf } from "./field_path.ts";
import { isNumber } from "./terms.ts";
import { type Comparison, eitherReading, type Filter, type Order } from "./tree.ts";

type Predicate = (event: Event) => boolean;

const ORDERS: Record<Order, (a: number | bigint, b: number | bigint) => boolean> = {
  ">=": (a, b) => a >= b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  "<": (a, b) => a < b,
};

const own = (object: unknown, name: string): unknown =>
  typeof object === "object" && object && Object.hasOwn(object, name) ? object[name as keyof object] : undefined;

/** The values at a path: one, or one for each item where the path goes through an array. */
function valuesAt(from: unknown, [steps, ...deeper]: string[][]): unknown[] {
  const nested = steps.reduce(own, from);
  if (deeper.length) return Array.isArray(nested) ? nested.flatMap((item) => valuesAt(item, deeper)) : [];
  return [steps.length > 1 ? nested ?? own(from, steps.join(".")) ?? nested : nested];
}

const textOf = (value: unknown): string => typeof value === "string" ? value : JSON.stringify(value);

function testOf(comparison: Comparison): (value: unknown) => boolean {
  const isThere = (value: unknown): boolean => value !== undefined && value !== null;
  if (comparison.kind === "has") return isThere;
  const { operator, value: wanted } = comparison;
  if (operator === "=") return (value) => value !== undefined && textOf(value) === wanted;
  if (operator === "~") return (value) => isThere(value) && textOf(value).toLowerCase().includes(wanted.toLowerCase());
  const numberOf = (text: string): number | bigint => isLongInteger(text) ? BigInt(text) : Number(text);
  const bound = numberOf(wanted);
  return (value) => isThere(value) && isNumber(textOf(value)) && ORDERS[operator](numberOf(textOf(value)), bound);
}

export function predicateOf(filter: Filter): Predicate {
  switch (filter.kind) {
    case "compare":
    case "has": {
      const [path, test] = [stepsOf(filter.field), testOf(filter)];
      return (event) => valuesAt(event, path).some(test);
    }
    case "and": {
      const all = filter.filters.map(predicateOf);
      return (event) => all.every((holds) => holds(event));
    }
    case "or": {
      const any = filter.filters.map(predicateOf);
      return (event) => any.some((holds) => holds(event));
    }
    case "not": {
      const holds = predicateOf(filter.filter);
      return (event) => !holds(event);
    }
    case "text": {
      const wanted = asInJson(filter.text);
      return (event) => JSON.stringify(event).toLowerCase().includes(wanted);
    }
    case "time":
      return ({ timestamp }) => ORDERS[filter.operator](Date.parse(timestamp!), filter.ms);
    case "path": {
      const matches = globMatcher([filter.glob], "/");
      return ({ http }) => !!http?.path && matches(http.path);
    }
    case "route":
      return (event) => {
        const route = routeOf(event);
        return route === filter.route || route === `${event.http?.method ?? ""} ${filter.route}`;
      };
    case "failed":
      return hasFailed;
    case "failure":
      return (event) => hasFailed(event) && kindOf(event) === filter.name;
    case "request":
      throw new UserError("request:(…) needs all events at once, and this command reads them one by one");
    case "shorthand":
      return predicateOf(filter.filter);
    case "ambiguous":
      return predicateOf(eitherReading(filter));
  }
}

/** A text is looked for in the event's JSON, and so as JSON spells it. */
export const asInJson = (text: string): string => JSON.stringify(text).slice(1, -1).toLowerCase();
