import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { expand, type Pattern } from "./compare.ts";
import { isObject, type Json, type JsonObject } from "./json.ts";
import { readText } from "./read_text.ts";
import { messageOf, printable, show } from "./show.ts";
import { checkSpelling } from "./spelling.ts";
import { UsageError } from "./usage_error.ts";

/** A scenario and its golden output. */
export interface Case {
  /** `<topic>/<behaviour>` */
  name: string;
  about?: string;
  /** The paths of its two files. */
  files: [input: string, expected: string];
  /** The numbers of the sections of the specification that it checks. */
  sections: string[];
  /** The lines to send to a driver, from the completed `init` to `end`. */
  scenario: string;
  expected: Pattern[];
}

interface SourceLine {
  text: string;
  value: JsonObject;
  /** `file:line`, for messages. */
  place: string;
}

const INPUT = ".input.ndjson";
const EXPECTED = ".expected.ndjson";

const DEFAULT_INIT = { config: { service: "test", stacks: false }, now: "2026-01-01T00:00:00.000Z", id: "id-1" };

// deno-fmt-ignore
const OPERATIONS = new Set([
  "call", "endCall",
  "advance", "id", "let", "mutate", "open", "job", "fork", "set", "append", "increment", "time", "line", "error",
  "audit", "setLevel", "keep", "emit", "log", "request", "headers", "problem", "shutdown",
]);

/** Lists the names of the cases under a folder, in order. */
export function listCases(folder: string): string[] {
  let files: string[];
  try {
    files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  } catch (error) {
    throw new UsageError(`Cannot read the cases in ${folder}: ${messageOf(error)}`);
  }
  const names = files.flatMap((file) => {
    const ending = [INPUT, EXPECTED].find((ending) => file.endsWith(ending));
    return ending ? [file.slice(0, -ending.length).replaceAll(sep, "/")] : [];
  });
  if (names.length === 0) throw new UsageError(`There is no case in ${folder}: no file's name ends in ${INPUT}`);
  return [...new Set(names)].sort();
}

/**
 * Reads one case.
 *
 * @throws {UsageError} If one of its two files is missing or malformed.
 */
export function loadCase(folder: string, name: string): Case {
  const [inputFile, expectedFile] = [INPUT, EXPECTED].map((ending) => join(folder, name + ending));
  const [init, ...operations] = readNdjson(inputFile);
  if (init?.value.op !== "init") throw new UsageError(`${init?.place ?? inputFile}: a case must start with "init"`);
  const { about, spec, config = {}, ...given } = init.value;
  if (!isObject(config)) throw new UsageError(`${init.place}: "config" must be an object, not ${show(config)}`);
  for (const { value, place } of operations) checkOperation(value, place);

  const completed = { op: "init", ...DEFAULT_INIT, ...given, config: { ...DEFAULT_INIT.config, ...config } };
  // Operations go out as written: parsing would reorder integer-like names and respell numbers.
  const lines = [JSON.stringify(completed), ...operations.map(({ text }) => text), '{"op":"end"}'];
  const expected = readNdjson(expectedFile).map(({ value, place }) => {
    try {
      return expand(value);
    } catch (error) {
      throw new UsageError(`${place}: ${messageOf(error)}`);
    }
  });
  return {
    name,
    about: typeof about === "string" ? about : undefined,
    files: [inputFile, expectedFile],
    sections: typeof spec === "string" ? spec.match(/\d+(\.\d+)?/g) ?? [] : [],
    scenario: `${lines.join("\n")}\n`,
    expected,
  };
}

function checkOperation(operation: Json, place: string): void {
  if (!isObject(operation)) throw new UsageError(`${place}: an operation must be an object, not ${show(operation)}`);
  const { op, ops = [] } = operation;
  if (op === "init" || op === "end") throw new UsageError(`${place}: a case is one scenario, without its "end"`);
  if (typeof op !== "string" || !OPERATIONS.has(op)) throw new UsageError(`${place}: unknown "op": ${show(op)}`);
  if (!Array.isArray(ops)) throw new UsageError(`${place}: "ops" must be an array, not ${show(ops)}`);
  for (const inner of ops) checkOperation(inner, place);
}

function readNdjson(file: string): SourceLine[] {
  const ifMissing = `it is missing; a case needs both its ${INPUT} and its ${EXPECTED}`;
  return readText(file, ifMissing).split("\n").flatMap((line, index) => {
    const text = line.trim();
    if (text === "") return [];
    const place = `${file}:${index + 1}`;
    let value: Json;
    try {
      value = JSON.parse(text);
    } catch (error) {
      throw new UsageError(`${place}: not one JSON object on one line: ${printable(messageOf(error))}`);
    }
    if (!isObject(value)) throw new UsageError(`${place}: expected an object, got ${show(value)}`);
    const [duplicate] = checkSpelling(text).duplicates;
    if (duplicate) throw new UsageError(`${place}: ${duplicate}`);
    return [{ text, value, place }];
  });
}
