/**
 * Derives the committed files from `definitions.ts`. The types are written out, not inferred with `Static`,
 * because JSR publishes no inferred types and the core must not depend on TypeBox even for them.
 *
 * @module
 */
import { conventionsSchema, definitions, errorSchema, eventSchema, problemSchema } from "./definitions.ts";

/** The keywords that the definitions use. */
interface Schema {
  type?: string;
  description?: string;
  $ref?: string;
  const?: unknown;
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: boolean | Schema;
}

function typeOf(schema: Schema): string {
  if (schema.$ref) return schema.$ref.replace("#/$defs/", "");
  if ("const" in schema) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.items) return `${typeOf(schema.items)}[]`;
  if (schema.type === "object") return `Record<string, ${typeOf(schema.additionalProperties as Schema)}>`;
  return schema.type === "integer" ? "number" : schema.type ?? "unknown";
}

function declare(name: string, schema: Schema): string {
  const comment = `/** ${schema.description} */\n`;
  if (!schema.properties) return `${comment}export type ${name} = ${typeOf(schema)};\n`;
  const members = Object.entries(schema.properties).map(([member, type]) =>
    `  /** ${type.description} */\n  ${member}${schema.required?.includes(member) ? "" : "?"}: ${typeOf(type)};\n`
  );
  if (schema.additionalProperties) members.push("  /** The application's fields. */\n  [name: string]: unknown;\n");
  return `${comment}export interface ${name} {\n${members.join("")}}\n`;
}

const json = (schema: object): string => `${JSON.stringify(schema, null, 2)}\n`;

/** The text of each generated file, by its name in this folder. */
export const generatedFiles: Record<string, string> = {
  "event.schema.json": json(eventSchema),
  "error.schema.json": json(errorSchema),
  "conventions.schema.json": json(conventionsSchema),
  "problem.schema.json": json(problemSchema),
  "types.ts": [
    "// Generated from definitions.ts by `npm run schema`.\n",
    ...Object.entries(definitions).map(([name, schema]) => declare(name, schema)),
  ].join("\n"),
};
