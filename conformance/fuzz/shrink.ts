import { isObject, type Json, type JsonObject } from "../runner/json.ts";
import { type Scenario, toNdjson } from "./scenario.ts";
import { isPresent } from "./values.ts";

/** The members that an operation can do without, whatever its kind. */
const OPTIONAL = ["throw", "children", "headers", "route", "by"];

/** The members of an operation that hold values, which may be made smaller. */
const VALUES = ["fields", "value", "error", "throw"];

const MOST_CANDIDATES = 150;

/**
 * Makes a failing scenario smaller, step by step, for as long as it still fails and the time lasts.
 *
 * @param fail Tells for each candidate whether it still fails. It gets many at once, as starting a driver is the cost.
 */
export async function shrink(
  scenario: Scenario,
  fail: (candidates: Scenario[]) => Promise<boolean[]>,
  budgetMs: number,
): Promise<Scenario> {
  const deadline = performance.now() + budgetMs;
  let untried = smallerScenarios(scenario);
  while (untried.length > 0 && performance.now() < deadline) {
    const batch = untried.splice(0, MOST_CANDIDATES);
    const smallest = batch[(await fail(batch)).indexOf(true)];
    if (smallest) untried = smallerScenarios(scenario = smallest);
  }
  return scenario;
}

/** The scenarios that one step makes of this one, smallest first. All of them still follow the protocol. */
function smallerScenarios([init, ...operations]: Scenario): Scenario[] {
  const { service, stacks, ...options } = init.config as JsonObject;
  const candidates = [
    ...smallerOperations(operations).filter((smaller) => namesExist(smaller)).map((smaller) => [init, ...smaller]),
    ...Object.keys(options).map((
      name,
    ) => [{ ...init, config: { service, stacks, ...without(options, name) } }, ...operations]),
  ];
  return candidates.map((scenario) => ({ scenario, size: toNdjson(scenario).length }))
    .sort((left, right) => left.size - right.size).map(({ scenario }) => scenario);
}

function smallerOperations(operations: JsonObject[]): JsonObject[][] {
  const replacements = operations.flatMap((operation, index) =>
    smallerOperation(operation).map((smaller) => operations.toSpliced(index, 1, smaller))
  );
  return [...withoutRuns(operations), ...replacements];
}

function smallerOperation(operation: JsonObject): JsonObject[] {
  const { op, ops, message } = operation;
  // What `let` keeps must stay the kind of value that `mutate` and `throw` take it for, and an id sane.
  const values = op === "let" || op === "id" ? [] : VALUES.filter((name) => name in operation);
  return [
    ...OPTIONAL.filter((name) => name in operation).map((name) => without(operation, name)),
    ...values.flatMap((name) => smallerValues(operation[name]).map((value) => ({ ...operation, [name]: value }))),
    ...(message === undefined ? [] : smallerValues(message).map((message) => ({ ...operation, message }))),
    ...(Array.isArray(ops) ? smallerOperations(ops as JsonObject[]).map((ops) => ({ ...operation, ops })) : []),
  ].filter((smaller) => !setsNothing(smaller));
}

/** Ports need not agree on whether such a call makes a late event. */
function setsNothing({ op, fields }: JsonObject): boolean {
  return op === "set" && isObject(fields) && !Object.values(fields).some(isPresent);
}

/** Smaller values of the same kind. */
function smallerValues(value: Json): Json[] {
  if (typeof value === "string") return withoutRuns([...value], 8).map((characters) => characters.join(""));
  if (Array.isArray(value)) {
    const inner = value.flatMap((item, index) => smallerValues(item).map((smaller) => value.with(index, smaller)));
    return [...withoutRuns(value), ...inner];
  }
  if (!isObject(value)) return [];
  const names = Object.keys(value);
  if (isObject(value.$error)) {
    const error = value.$error;
    const optional = Object.keys(error).filter((name) => !["kind", "message", "errno", "sql", "errors"].includes(name));
    const shorter = smallerValues(error.message).map((message) => ({ ...error, message }));
    return [...optional.map((name) => without(error, name)), ...shorter].map(($error) => ({ $error }));
  }
  if (names[0]?.startsWith("$")) return [];
  return names.flatMap((name) => [
    without(value, name),
    ...smallerValues(value[name]).map((smaller) => ({ ...value, [name]: smaller })),
  ]);
}

/** The list without each of its halves, then without each quarter, and so on down to single items or `finest` parts. */
function withoutRuns<Item>(items: readonly Item[], finest = Infinity): Item[][] {
  const lists: Item[][] = [];
  for (let length = items.length; length > 0 && length * finest >= items.length; length = Math.floor(length / 2)) {
    for (let start = 0; start < items.length; start += length) lists.push(items.toSpliced(start, length));
  }
  return lists;
}

function without(object: JsonObject, name: string): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([other]) => other !== name));
}

/** Whether every logger and kept value is named before it is used. */
export function namesExist(operations: readonly JsonObject[], known: Set<Json> = new Set(["current", "log"])): boolean {
  return operations.every(({ op, on, as, name, ops = [], throw: thrown, value, error, fields }) => {
    const isKnown = (used: Json | undefined): boolean => used === undefined || known.has(used);
    const refIsKnown = (used: Json | undefined): boolean => !isObject(used) || isKnown(used.$ref);
    const values = [value, error, fields, ...(isObject(fields) ? Object.values(fields) : [])];
    if (!isKnown(on) || !values.every(refIsKnown) || (op === "mutate" && !isKnown(name))) return false;
    if (op === "let") known.add(name);
    if (as !== undefined) known.add(as);
    return namesExist(ops as JsonObject[], known) && refIsKnown(thrown);
  });
}
