/**
 * A question as one process puts it to another: by its name, with its filters and its parameters as JSON.
 *
 * @module
 */
import { isObject } from "../../core/base/json.ts";
import { FILTER_NAMES, type FilterFlags } from "../filter/flags.ts";
import { UserError } from "../user_error.ts";
import { type Name, QUESTIONS } from "./mod.ts";
import type { Parameter, Parameters } from "./question.ts";

export interface Asked {
  question: Name;
  filters: FilterFlags;
  given: object;
}

export interface Answered {
  answer: object;
  /** What the user should know of the input and of the answer. */
  notes: string[];
}

const pick = (values: object, names: string[]): object =>
  Object.fromEntries(Object.entries(values).filter(([name, value]) => names.includes(name) && value !== undefined));

export const filtersIn = (values: object): FilterFlags => pick(values, FILTER_NAMES);

/** Takes what a question needs from the flags of a command, or from the arguments of a tool. */
export function askedOf(question: Name, values: object): Asked {
  return { question, filters: filtersIn(values), given: pick(values, Object.keys(QUESTIONS[question].parameters)) };
}

const isText = (value: unknown): boolean => typeof value === "string";

function fits({ kind, choices, least = 0 }: Parameter, value: unknown): boolean {
  const isChoice = (item: string): boolean => isText(item) && (choices?.includes(item) ?? true);
  return {
    text: isText(value),
    switch: typeof value === "boolean",
    count: Number.isSafeInteger(value) && value as number >= least,
    duration: Number.isFinite(value) && value as number >= 0,
    list: Array.isArray(value) && value.every(isChoice),
  }[kind];
}

export function checkedFilters(filters: unknown = {}): FilterFlags {
  if (!isObject(filters)) throw new UserError("filters must be an object");
  for (const [name, value] of Object.entries(filters)) {
    if (!FILTER_NAMES.includes(name as never)) throw new UserError(`there is no filter ${name}`);
    if (![value].flat().every(isText)) throw new UserError(`the filter ${name} must be text`);
  }
  return filters;
}

/** What has come over the network, unless it is wrong. */
export function checkedAsked(body: unknown): Asked {
  const { question, filters, given = {} } = isObject(body) ? body : {} as Record<string, undefined>;
  if (typeof question !== "string" || !Object.hasOwn(QUESTIONS, question) || !isObject(given)) {
    throw new UserError(`question must be one of ${Object.keys(QUESTIONS).join(", ")}, and given an object`);
  }
  const parameters: Parameters = QUESTIONS[question as Name].parameters;
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(parameters, name));
  if (unknown) throw new UserError(`${question} takes no ${unknown} on this server, which may be an older wide`);
  const values = Object.entries(parameters).map(([name, parameter]) => {
    const value = given[name] ?? parameter.usual;
    if (value === undefined ? parameter.isRequired : !fits(parameter, value)) {
      throw new UserError(`${name} must be a ${parameter.kind}${parameter.least ? ` from ${parameter.least}` : ""}`);
    }
    return [name, value];
  });
  return { question: question as Name, filters: checkedFilters(filters), given: Object.fromEntries(values) };
}
