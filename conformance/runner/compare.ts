import { isObject, joinPath, type Json, member } from "./json.ts";
import { show, showPair, showPath } from "./show.ts";

/** A value in which a regular expression stands for any string that it is found in. */
export type Pattern = null | boolean | number | string | RegExp | Pattern[] | { [name: string]: Pattern };

/** What to call the two sides of a comparison. */
export type Sides = readonly [expected: string, actual: string];

const EXPECTED_AND_GOT: Sides = ["expected", "got"];

/**
 * Turns an expected line into a pattern, by working out its `$match`, `$text` and `$list` tags.
 *
 * @throws If a tag is malformed.
 */
export function expand(value: Json): Pattern {
  if (Array.isArray(value)) return value.map(expand);
  if (!isObject(value)) return value;
  switch (Object.keys(value)[0]) {
    case "$match":
      if (typeof value.$match !== "string") throw new Error(`$match takes a string, not ${show(value.$match)}`);
      return new RegExp(value.$match);
    case "$text":
      if (!Array.isArray(value.$text)) throw new Error(`$text takes an array, not ${show(value.$text)}`);
      return value.$text.map(expandTextPart).join("");
    case "$list":
      if (!isCount(value.count)) throw new Error(`$list needs a whole "count", not ${show(value.count)}`);
      return new Array(value.count).fill(expand(value.$list));
    default:
      return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, expand(item)]));
  }
}

function expandTextPart(part: Json): string {
  if (typeof part === "string") return part;
  if (Array.isArray(part) && typeof part[0] === "string" && isCount(part[1])) return part[0].repeat(part[1]);
  throw new Error(`a part of $text is a string or [text, count], not ${show(part)}`);
}

function isCount(value: Json | undefined): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

/** Describes each place where a value departs from a pattern. The order of names is ignored; `undefined` is absence. */
export function differences(
  expected: Pattern | undefined,
  actual: Json | undefined,
  path = "",
  sides: Sides = EXPECTED_AND_GOT,
): string[] {
  if (expected instanceof RegExp) {
    if (typeof actual === "string" && expected.test(actual)) return [];
    return [`${showPath(path)}: ${sides[0]} a match of ${show(expected.source)}, ${sides[1]} ${show(actual)}`];
  }
  if (Array.isArray(expected) && Array.isArray(actual)) {
    const length = Math.max(expected.length, actual.length);
    return Array.from(
      { length },
      (_, index) => differences(expected[index], actual[index], joinPath(path, index), sides),
    )
      .flat();
  }
  if (isObject(expected) && isObject(actual)) {
    const names = new Set([...Object.keys(expected), ...Object.keys(actual)]);
    return [...names].flatMap((name) =>
      differences(member(expected, name), member(actual, name), joinPath(path, name), sides)
    );
  }
  if (expected === actual) return [];
  const [left, right] = showPair(asJson(expected), actual);
  return [`${showPath(path)}: ${sides[0]} ${left}, ${sides[1]} ${right}`];
}

/** Compares two runs of output line by line. */
export function lineDifferences(expected: readonly Pattern[], actual: readonly Json[], sides?: Sides): string[] {
  const length = Math.max(expected.length, actual.length);
  return Array.from(
    { length },
    (_, index) => differences(expected[index], actual[index], "", sides).map((text) => `line ${index + 1}: ${text}`),
  ).flat();
}

function asJson(pattern: Pattern | undefined): Json | undefined {
  if (pattern === undefined) return undefined;
  return JSON.parse(JSON.stringify(pattern, (_, value) => value instanceof RegExp ? { $match: value.source } : value));
}
