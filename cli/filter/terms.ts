/**
 * What a term such as `status=5xx` or `user.plan=pro,team` means.
 *
 * @module
 */
import { LEVELS } from "../../core/base/levels.ts";
import { parseDuration, parseLevel, parseTime } from "../input/spellings.ts";
import { UserError } from "../user_error.ts";
import { quoted } from "./text.ts";
import { allOf, anyOf, compare, type Comparison, type Filter, has, not, type Order } from "./tree.ts";

export type Operator = "=" | "~" | Order;

/** The words that stand for a field of the envelope. */
export const SHORT_NAMES: ReadonlyMap<string, string> = new Map([
  ["status", "http.status"],
  ["path", "http.path"],
  ["route", "http.route"],
  ["method", "http.method"],
  ["duration", "duration_ms"],
]);

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const STATUSES = /^\s*(\d[\dx]{2})(?:-(\d[\dx]{2}))?\s*$/i;
const METHOD = /^(get|head|post|put|patch|delete|options|connect|trace|query)$/i;

export const isNumber = (text: string): boolean => NUMBER.test(text) && Number.isFinite(Number(text));
const isOrder = (operator: Operator): operator is Order => operator !== "=" && operator !== "~";

/** A test of a field as it is spelled, with no word standing for another. */
export function plainTerm(field: string, operator: Operator, value: string): Comparison {
  if (isOrder(operator) && !isNumber(value)) {
    throw new UserError(`${operator} compares numbers, and "${value}" is none`);
  }
  return compare(field, operator, value);
}

/** @param name What to call it in an error. */
export function timeTerm(name: string, operator: ">=" | "<", text: string): Filter {
  const ago = parseDuration(text);
  const ms = ago === undefined ? parseTime(text) : Math.max(Math.round(Date.now() - ago), 0);
  if (ms === undefined) {
    throw new UserError(`${name} must be a time such as 2026-03-03T10:00Z, or an age such as 15m, not "${text}"`);
  }
  return { kind: "time", operator, ms };
}

export function levelTerm(name: string, operator: Order, text: string): Filter {
  const level = parseLevel(text);
  if (!level) throw new UserError(`${name} must be one of ${LEVELS.join(", ")}, not "${text}"`);
  const at = LEVELS.indexOf(level) + Number(operator === ">" || operator === "<=");
  const levels = operator.startsWith(">") ? LEVELS.slice(at) : LEVELS.slice(0, at);
  const filter = anyOf(levels.map((each) => compare("level", "=", each)));
  return { kind: "shorthand", text: `level${operator}${level}`, filter };
}

/** The answers with a status such as `404`, `5xx` or `400-499`, if the text is one of those. */
export function statusRange(text: string): Filter | undefined {
  const [, low, high = low] = STATUSES.exec(text) ?? [];
  if (!low) return;
  return allOf([
    compare("http.status", ">=", low.replace(/x/gi, "0")),
    compare("http.status", "<=", high.replace(/x/gi, "9")),
  ]);
}

/** The test of the envelope that a short name stands for, unless the value could never be the envelope's. */
function ofEnvelope(name: string, operator: Operator, value: string): Filter | undefined {
  const field = SHORT_NAMES.get(name)!;
  if (name === "duration") {
    const ms = parseDuration(value, "ms");
    return ms === undefined ? undefined : compare(field, operator, ms);
  }
  if (operator !== "=") return plainTerm(field, operator, value);
  if (name === "status") return statusRange(value);
  if (name === "method") return METHOD.test(value) ? compare(field, "=", value.toUpperCase()) : undefined;
  if (name === "route") return { kind: "route", route: value };
  return /^[/*]/.test(value) ? { kind: "path", glob: value } : undefined;
}

/** An event that lacks the envelope's field is judged by the application's field of that spelling. */
function shortTerm(name: string, operator: Operator, value: string): Filter {
  const meant = ofEnvelope(name, operator, value);
  if (!meant) return plainTerm(name, operator, value);
  // A route with no slash is a job's operation, or the application's own field in any event.
  const isAmbiguous = meant.kind === "route" && !value.includes("/");
  const own = isOrder(operator) && !isNumber(value)
    ? []
    : [allOf([...isAmbiguous ? [] : [not(has(SHORT_NAMES.get(name)!))], compare(name, operator, value)])];
  return { kind: "shorthand", text: `${name}${operator}${quoted(value)}`, filter: anyOf([meant, ...own]) };
}

/** The meaning of a name, an operator and one value. A name that starts with a dot is the application's own. */
export function term(name: string, operator: Operator, value: string): Filter {
  if (name.startsWith(".")) return plainTerm(name.slice(1), operator, value);
  if (SHORT_NAMES.has(name)) return shortTerm(name, operator, value);
  if (name === "since" && operator === "=") return timeTerm(name, ">=", value);
  if (name === "until" && operator === "=") return timeTerm(name, "<", value);
  if (name === "level" && isOrder(operator)) return levelTerm(name, operator, value);
  if (name === "level" && operator === "=") return anyLevel(value);
  if (name === "http.status" && operator === "=" && !isNumber(value)) return statusRange(value) ?? noStatus(value);
  return plainTerm(name, operator, value);
}

function anyLevel(text: string): Filter {
  const level = parseLevel(text);
  if (!level) throw new UserError(`level must be one of ${LEVELS.join(", ")}, not "${text}"`);
  return compare("level", "=", level);
}

function noStatus(text: string): never {
  throw new UserError(`http.status must look like 404, 5xx or 400-499, not "${text}"`);
}

/** `POST /checkout`: the requests with that method at or below that path, and the lines that say those words. */
export function requestLine(method: string, path: string): Filter {
  const text = `${method} ${path}`;
  const place = anyOf([{ kind: "path", glob: `${path.replace(/\/$/, "")}/**` }, { kind: "route", route: text }]);
  // The message alone, since a search of whole events would be many times as slow.
  const line = allOf([not(has("http.method")), compare("message", "~", text)]);
  return { kind: "shorthand", text, filter: anyOf([allOf([compare("http.method", "=", method), place]), line]) };
}

/** The field that a name stands for. */
export function fieldNamed(name: string): string {
  return name.startsWith(".") ? name.slice(1) : SHORT_NAMES.get(name) ?? name;
}
