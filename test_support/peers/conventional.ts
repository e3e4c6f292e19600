import assert from "node:assert/strict";
import { Value } from "typebox/value";
import { type Conventions, conventionsSchema, type WideEvent } from "../../schema/mod.ts";

/** Fails unless an event's conventional fields are as the schema describes them. */
export function conventional(event: WideEvent): WideEvent & Conventions {
  assert.deepEqual([...Value.Errors(conventionsSchema, event)], []);
  return event as WideEvent & Conventions;
}
