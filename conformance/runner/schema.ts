import { readFileSync } from "node:fs";
import { Ajv2020, type ErrorObject, type ValidateFunction } from "ajv/dist/2020.js";
import formats from "ajv-formats";
import { type Json, valueAt } from "./json.ts";
import { excerpt, show, showPath } from "./show.ts";

/** A schema in `schema/`. */
export type SchemaName = "event" | "problem";

/** One way in which a value breaks a schema. */
export interface Violation {
  /** The dotted path of the wrong value, or of the object with a member missing or unwanted; empty for the root. */
  path: string;
  message: string;
}

const validators = new Map<SchemaName, ValidateFunction>();

function validator(name: SchemaName): ValidateFunction {
  let validate = validators.get(name);
  if (!validate) {
    const ajv = new Ajv2020({ allErrors: true, ownProperties: true, allowUnionTypes: true });
    formats.default(ajv);
    const source = readFileSync(new URL(`../../schema/${name}.schema.json`, import.meta.url), "utf8");
    validate = ajv.compile(JSON.parse(source));
    validators.set(name, validate);
  }
  return validate;
}

function toViolation({ instancePath, params, message, keyword }: ErrorObject): Violation {
  const path = instancePath.slice(1).replaceAll("/", ".").replaceAll("~1", "/").replaceAll("~0", "~");
  const unwanted: string | undefined = params.additionalProperty;
  return { path, message: unwanted === undefined ? message ?? keyword : `must not have ${show(unwanted)}` };
}

/** Validates a value with Ajv against the committed JSON Schema. */
export function violations(name: SchemaName, value: Json): Violation[] {
  const validate = validator(name);
  return validate(value) ? [] : (validate.errors ?? []).map(toViolation);
}

/** Describes the violations, in one line for each path: a union fails once for each of its branches. */
export function schemaProblems(name: SchemaName, value: Json): string[] {
  const messages = new Map<string, Set<string>>();
  for (const { path, message } of violations(name, value)) {
    messages.set(path, (messages.get(path) ?? new Set<string>()).add(message));
  }
  return [...messages].map(([path, reasons]) => {
    const found = show(path === "" ? value : valueAt(value, path));
    return `${showPath(path)}: breaks the ${name} schema (${excerpt([...reasons].join("; "))}), got ${found}`;
  });
}
