/**
 * Builds the values that the driver protocol's tags stand for.
 *
 * @module
 */
import { createError } from "../../core/mod.ts";

/** A piece of a scenario, whose shape the protocol gives. */
// deno-lint-ignore no-explicit-any
export type Spec = any;

class PlainError extends Error {}

class GroupError extends AggregateError {
  override name = "GroupError";
}

class DatabaseError extends Error {
  errno: number;
  sql: string;

  constructor(message: string, errno: number, sql: string) {
    super(message);
    this.errno = errno;
    this.sql = sql;
  }
}

/** Builds a value. `kept` holds those that `let` has made. */
export function build(spec: Spec, kept: Map<string, unknown>): Spec {
  if (typeof spec !== "object" || spec === null) return spec;
  const inner = (each: Spec): Spec => build(each, kept);
  if (Array.isArray(spec)) return spec.map(inner);
  const members = (object: object): Spec =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, inner(value)]));

  const [tag, value]: [string?, Spec?] = Object.entries(spec)[0] ?? [];
  switch (tag) {
    case "$int":
      return BigInt(value);
    case "$float":
      return Number(value);
    case "$date":
      return new Date(value);
    case "$bytes":
      return new Uint8Array(value);
    case "$map":
      return new Map(inner(value));
    case "$set":
      return new Set(value);
    case "$absent":
      return undefined;
    case "$json":
      return { toJSON: () => value };
    case "$unreadable":
      return {
        toJSON() {
          throw new Error("unreadable");
        },
      };
    case "$broken":
      return value.join("\ud800");
    case "$text":
      return value.map((part: Spec) => typeof part === "string" ? part : part[0].repeat(part[1])).join("");
    case "$list":
      return Array(spec.count).fill(inner(value));
    case "$cycle": {
      const object = members(value);
      return Object.assign(object, { [spec.key]: object });
    }
    case "$ref":
      return kept.get(value);
    case "$error":
      return buildError(members(value));
    default:
      return members(spec);
  }
}

function buildError({ kind = "wide", ...details }: Spec): Error {
  if (kind === "wide") return createError(details);
  if (kind === "database") return new DatabaseError(details.message, details.errno, details.sql);
  if (kind === "group") return new GroupError(details.errors, details.message);
  const error = new PlainError(details.message, details.cause && { cause: details.cause });
  if (details.circular) error.cause = error;
  return error;
}
