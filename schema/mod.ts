/**
 * The event, the error envelope, the problem response and the conventional fields, as TypeBox schemas and as types.
 *
 * @example Check a line from a log file
 * ```ts
 * import assert from "node:assert/strict";
 * import { Value } from "typebox/value";
 * import { eventSchema } from "@x/wide/schema";
 *
 * assert.equal(Value.Check(eventSchema, { wide: 1, level: "gold" }), false);
 * ```
 *
 * @module
 */
export { conventionsSchema, errorSchema, eventSchema, problemSchema } from "./definitions.ts";
export type * from "./types.ts";
