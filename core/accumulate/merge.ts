/**
 * Writes converted values into an event without breaking its envelope (SPEC 4).
 *
 * @module
 */
import { isObject, type Json, type JsonObject, member, put } from "../json.ts";
import { EVENT, HTTP, ID, isStatus, SCALAR } from "../members.ts";

/** Merges objects deeply. Any other value replaces what was there. */
function mergeMember(target: JsonObject, name: string, value: Json): void {
  const old = isObject(value) && member(target, name);
  if (!isObject(old)) return put(target, name, value);
  const members = value as JsonObject;
  for (const key in members) mergeMember(old, key, members[key]);
}

/** Merges fields into an event, and moves those that do not fit under `fields`. */
export function mergeFields(event: JsonObject, fields: JsonObject): void {
  for (const name in fields) {
    const value = fields[name];
    const role = EVENT.get(name);
    const isTypedString = (role === SCALAR || role === ID) && name !== "service";
    if (role === undefined || (isTypedString && typeof value === "string")) mergeMember(event, name, value);
    else if (role === HTTP && isObject(value)) mergeMember(event, name, withoutMisfits(event, value));
    else mergeMember(event, "fields", { [name]: value });
  }
}

function withoutMisfits(event: JsonObject, http: JsonObject): JsonObject {
  for (const name in http) {
    const value = http[name];
    if (name === "status" ? isStatus(value) : typeof value === "string" || !HTTP.has(name)) continue;
    mergeMember(event, "fields", { http: { [name]: value } });
    delete http[name];
  }
  return http;
}

/** The fields that hold just `value` at a path. */
export function nest(steps: readonly string[], value: Json): JsonObject {
  return steps.reduceRight((inner, step) => ({ [step]: inner }), value) as JsonObject;
}

/** Replaces the value at a path by what `change` makes of it. */
export function update(event: JsonObject, steps: string[], change: (old: Json | undefined) => Json): void {
  const isOwnHttpMember = steps[0] === "http" && steps.length > 1 && !HTTP.has(steps[1]);
  if (EVENT.has(steps[0]) && !isOwnHttpMember) steps.unshift("fields");
  const last = steps.pop()!;
  let parent = event;
  for (const step of steps) {
    let child = member(parent, step);
    if (!isObject(child)) put(parent, step, child = {});
    parent = child;
  }
  put(parent, last, change(member(parent, last)));
}
