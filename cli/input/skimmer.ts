/**
 * Reads the few members of a line of JSON that are wanted. Building the others is most of what `JSON.parse` costs.
 *
 * A logger writes its members in a fixed order. So from a line that has been parsed we make an expression that
 * captures the wanted values in that order, and only checks the grammar of what lies between them. A line that no
 * expression matches is parsed as usual.
 *
 * @module
 */
import { isObject, type Json, type JsonObject, put } from "../../core/json.ts";
import { parseObject } from "./json_scanner.ts";

/** The names that are wanted of an object: with all of their value, or with some of its members. */
export type Wanted = Map<string, Wanted | "all">;

const PLAIN = String.raw`[^"\\\0-\x1f]*`;
const CONTENT = String.raw`${PLAIN}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${PLAIN})*`;
const STRING = `"${CONTENT}"`;
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`;
const SCALAR = `${STRING}|${NUMBER}|true|false|null`;
const AFTER_MEMBER = String.raw`(?:,(?=")|(?=\}))`;
const AFTER_ITEM = String.raw`(?:,(?!\])|(?=\]))`;

/** A value that holds others up to this deep. Each level doubles the expression. */
function valueWithin(depth: number): string {
  if (depth === 0) return `(?:${SCALAR})`;
  const inner = valueWithin(depth - 1);
  return String.raw`(?:${SCALAR}|\{(?:${STRING}:${inner}${AFTER_MEMBER})*\}|\[(?:${inner}${AFTER_ITEM})*\])`;
}

const VALUE = valueWithin(3);
/** Each takes some milliseconds to make, and a line may have to try them all. */
const MOST_LAYOUTS = 12;
/** Engines refuse a much longer expression, and run out of stack on a much longer line. */
const LONGEST = 1 << 16;

/** An expression for a value, and how to make the value from the groups that it has captured. */
interface Layout<Value = Json> {
  source: string;
  build(groups: string[]): Value;
}

const literal = (name: string): string => JSON.stringify(name).replace(/[^\w"]/g, "\\$&");
const unescaped = (content: string): string => content.includes("\\") ? JSON.parse(`"${content}"`) : content;

function layoutOf(example: JsonObject, wanted: Wanted): Layout<JsonObject> {
  let groupCount = 0;

  function ofValue(value: Json, part: Wanted | "all"): Layout {
    if (part !== "all" && isObject(value)) return ofObject(value, part);
    const group = ++groupCount;
    if (typeof value === "string") return { source: `"(${CONTENT})"`, build: (groups) => unescaped(groups[group]) };
    if (typeof value === "number") return { source: `(${NUMBER})`, build: (groups) => Number(groups[group]) };
    return { source: `(${VALUE})`, build: (groups) => JSON.parse(groups[group]) };
  }

  function ofObject(object: JsonObject, names: Wanted): Layout<JsonObject> {
    // A name with an escape in it could spell a wanted one.
    const others = `(?:(?!${[...names.keys()].map(literal).join("|")})"${PLAIN}":${VALUE}${AFTER_MEMBER})*`;
    const members: [string, Layout][] = [], sources: string[] = [];
    for (const [name, value] of Object.entries(object)) {
      if (names.has(name)) {
        const layout = ofValue(value, names.get(name)!);
        members.push([name, layout]);
        sources.push(`${literal(name)}:${layout.source}${AFTER_MEMBER}`);
      } else if (sources.at(-1) !== others) sources.push(others);
    }
    function build(groups: string[]): JsonObject {
      const built: JsonObject = {};
      for (const [name, layout] of members) put(built, name, layout.build(groups));
      return built;
    }
    return { source: String.raw`\{${sources.join("")}\}`, build };
  }

  return ofObject(example, wanted);
}

/** Gives a `parseObject` whose results may lack the members that are not wanted. Their strings keep the line alive. */
export function createSkimmer(wanted: Wanted): typeof parseObject {
  const known: { pattern: RegExp; build: Layout<JsonObject>["build"] }[] = [];
  let tries = 0;

  function learn(record: JsonObject, text: string): void {
    const { source, build } = layoutOf(record, wanted);
    if (source.length > LONGEST) return;
    const pattern = new RegExp(`^${source}$`);
    // It fails on its own line if that has spaces between its members, or is nested too deep.
    const groups = pattern.exec(text);
    // Where most of a line is wanted, `JSON.parse` is quicker.
    if (groups && JSON.stringify(build(groups)).length < text.length / 2) known.push({ pattern, build });
  }

  return (text) => {
    if (text.length > LONGEST) return parseObject(text);
    for (const { pattern, build } of known) {
      const groups = pattern.exec(text);
      if (groups) return build(groups);
    }
    const record = parseObject(text);
    if (record && tries++ < MOST_LAYOUTS) learn(record, text);
    return record;
  };
}
