import { isObject, type JsonObject } from "./json.ts";
import { schemaProblems } from "./schema.ts";
import { excerpt } from "./show.ts";
import { checkSpelling } from "./spelling.ts";

/** One line of a driver's or a server's output, judged on its own. */
export interface Line {
  /** A `stray` line is not a JSON object at all. */
  kind: "event" | "report" | "end" | "stray";
  /** Empty for a stray line. */
  value: JsonObject;
  /** Its faults of framing, and against the schema. */
  problems: string[];
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads one line, given with its `\n`. */
export function readLine(bytes: Uint8Array): Line {
  let text: string;
  try {
    text = strictUtf8.decode(bytes);
  } catch {
    const lossy = new TextDecoder().decode(bytes).trimEnd();
    return stray(`not valid UTF-8: ${excerpt(lossy, lossy.indexOf("\ufffd"))}`);
  }
  if (!text.endsWith("\n")) return stray(`the output ends without a line feed: ${excerpt(text)}`);
  text = text.slice(0, -1);

  const value = parseObject(text);
  if (!value) return stray(`stray output, not one JSON object: ${text === "" ? "an empty line" : excerpt(text)}`);
  const { duplicates, misspellings } = checkSpelling(text);
  const kind = kindOf(value);
  // A driver writes its own lines with any JSON library, so only events answer for their spelling.
  if (kind === "event") {
    return { kind, value, problems: [...duplicates, ...misspellings, ...schemaProblems(kind, value)] };
  }
  const isProblem = isObject(value.report) && "title" in value.report;
  return { kind, value, problems: [...duplicates, ...(isProblem ? schemaProblems("problem", value.report) : [])] };
}

function parseObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function kindOf(value: JsonObject): Line["kind"] {
  if (Object.keys(value).length !== 1) return "event";
  if (value.end === true) return "end";
  return "report" in value ? "report" : "event";
}

function stray(problem: string): Line {
  return { kind: "stray", value: {}, problems: [problem] };
}
