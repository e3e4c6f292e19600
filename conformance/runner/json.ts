/** A value that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | JsonObject;

/** A JSON object. */
export interface JsonObject {
  [name: string]: Json;
}

/** Tells an object from an array, a scalar and nothing at all. */
export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Reads an own member, so that `__proto__` and `constructor` are names like any other. */
export function member(value: Json | undefined, name: string): Json | undefined {
  if (typeof value !== "object" || value === null || !Object.hasOwn(value, name)) return undefined;
  return (value as JsonObject)[name];
}

/** Reads the value at a dotted path. */
export function valueAt(root: Json, path: string): Json | undefined {
  return path.split(".").reduce<Json | undefined>(member, root);
}

/** Adds a step to a dotted path; the root's path is empty. */
export function joinPath(path: string, step: string | number): string {
  return path === "" ? String(step) : `${path}.${step}`;
}
