/**
 * Turns any value into JSON that shares nothing with the caller (SPEC 3).
 *
 * @module
 */
import { isObject, type Json, type JsonObject, TRUNCATED } from "../base/json.ts";
import { definedMembers, isError, read, UNREADABLE } from "../base/read.ts";
import { cut } from "../base/utf8.ts";
import { ancestors, CIRCULAR, isAncestor } from "./ancestors.ts";
import { type Budget, isSpent, VALUE_WEIGHT } from "./budget.ts";
import { envelopeMaker } from "./error_envelope.ts";
import { NAME_BYTES, WINDOW_BYTES } from "./limits.ts";

const envelopes = envelopeMaker(copyValue);

/** Copies a value that will stand at `depth`. Gives `undefined` for what is left out. */
export function snapshot(value: unknown, depth: number, budget: Budget): Json | undefined {
  return budget.rules.repeats
    ? budget.rules.repeats.whole(copyValue, value, depth, budget)
    : copyValue(value, depth, budget);
}

/** The envelope of any value that stands where an error is expected (SPEC 5). */
export function snapshotError(value: unknown, depth: number, budget: Budget): JsonObject {
  return budget.rules.repeats
    ? budget.rules.repeats.whole(envelopes.ofAnything, value, depth, budget)
    : envelopes.ofAnything(value, depth, budget);
}

/** Copies what a call was given as its fields, whatever that is. */
export function snapshotFields(fields: unknown, depth: number, budget: Budget): JsonObject {
  const copy = snapshot(fields, depth, budget) ?? {};
  if (!isObject(copy)) return { value: copy };
  return isError(fields) ? { error: copy } : copy;
}

/** Hands the members of `snapshotFields` to `write`. For an object literal it spares the copy that holds them. */
export function snapshotInto(
  target: JsonObject,
  fields: unknown,
  budget: Budget,
  write: (target: JsonObject, name: string, value: Json) => void,
): void {
  const outer = ancestors.length;
  try {
    if (isObject(fields) && isLiteral(fields) && !isAncestor(fields)) {
      ancestors.push(fields);
      for (const name in fields) {
        const copy = Object.prototype.hasOwnProperty.call(fields, name) ? snapshot(fields[name], 1, budget) : undefined;
        budget.weight += name.length;
        if (copy !== undefined) write(target, name, copy);
      }
      return void ancestors.pop();
    }
  } catch {
    // A getter threw. The general way goes on past it, and merging a member twice changes nothing.
    ancestors.length = outer;
  }
  const copy = snapshotFields(fields, 0, budget);
  for (const name of Object.keys(copy)) write(target, name, copy[name]);
}

/** Whether an object is a bare object or array, which stands for nothing but its members. */
export function isLiteral(value: object): boolean {
  const { constructor, toJSON } = value as { constructor: unknown; toJSON?: unknown };
  return (constructor === Object || constructor === Array) && toJSON === undefined;
}

function copyValue(value: unknown, depth: number, budget: Budget): Json | undefined {
  budget.weight += VALUE_WEIGHT;
  if (typeof value === "string") return copyText(value, budget);
  // -0 is falsy, and so becomes 0.
  if (typeof value === "number") return Number.isFinite(value) ? value || 0 : `${value}`;
  if (typeof value === "boolean" || value === null) return value;
  if (typeof value === "object") {
    if (isAncestor(value)) return CIRCULAR;
    return budget.rules.repeats
      ? budget.rules.repeats.object(copyObject, value, depth, budget)
      : copyObject(value, depth, budget);
  }
  if (typeof value === "bigint") return value > 2 ** 53 || value < -(2 ** 53) ? `${value}` : Number(value);
  if (typeof value === "symbol") return String(value);
}

function copyText(text: string, budget: Budget): string {
  if (text.length > NAME_BYTES) {
    if (isSpent(budget)) return TRUNCATED;
    const window = budget.rules.stringBytes + WINDOW_BYTES;
    if (text.length > window) text = cut(text, window);
  }
  budget.weight += text.length;
  return text;
}

function copyObject(value: object, depth: number, budget: Budget): Json | undefined {
  ancestors.push(value);
  try {
    const isBare = isLiteral(value);
    if (!isBare) {
      const simpler = simplify(value);
      if (simpler !== value) return copyValue(simpler, depth, budget);
    }
    // Top-level members stay even then, so that one monster does not take its small siblings along.
    if (depth >= budget.rules.depth || (depth > 1 && isSpent(budget))) return TRUNCATED;
    if (Array.isArray(value)) return copyItems(value, depth, budget);
    if (!isBare && value instanceof Set) return copyItems([...value], depth, budget);
    if (!isBare && isError(value)) return envelopes.ofError(value, depth, budget, 0);
    return copyMembers(value, depth, budget);
  } catch {
    return UNREADABLE;
  } finally {
    ancestors.pop();
  }
}

/** Gives the simpler value that an object stands for, or the object itself. */
function simplify(value: object): unknown {
  if (isError(value)) return value;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return `[${value.byteLength} bytes]`;
  if (value instanceof Date) return value.toJSON() ?? `${value}`;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === "function") return toJSON.call(value, "");
  if (value instanceof RegExp) return `${value}`;
  if (value instanceof Map || value instanceof Headers || value instanceof URLSearchParams) {
    return Object.fromEntries([...value as Map<unknown, unknown>].map(([key, item]) => [String(key), item]));
  }
  return value instanceof String || value instanceof Number || value instanceof Boolean ? value.valueOf() : value;
}

/** Keeps one item more than the limit, by which the limit step sees that there were too many. */
function copyItems(items: unknown[], depth: number, budget: Budget): Json[] {
  const copy: Json[] = [];
  for (let index = 0; index < items.length && index <= budget.rules.members; index++) {
    copy.push(copyValue(read(items, index), depth + 1, budget) ?? null);
  }
  return copy;
}

/** The engine copies the members at once, and only those that are not JSON already are then written again. */
function copyMembers(source: object, depth: number, budget: Budget): JsonObject {
  const copy = shallowCopy(source);
  let room = budget.rules.members;
  for (const name in copy) {
    const value = copy[name];
    budget.weight += name.length;
    const converted = room-- < 0 && isSpent(budget) ? undefined : copyValue(value, depth + 1, budget);
    if (converted === undefined) delete copy[name];
    else if (converted !== value && Object.hasOwn(copy, name)) copy[name] = converted;
  }
  return copy as JsonObject;
}

function shallowCopy(source: object): Record<string, unknown> {
  try {
    return { ...source };
  } catch {
    return definedMembers(source);
  }
}
