/**
 * The filters that typing and clicking stand for.
 *
 * @module
 */
import type { ErrorGroup } from "../../questions/errors.ts";
import { type Filter, SINGLE_FILTERS } from "./view.ts";

/** `status=5xx` is that filter, `user.plan=pro` a condition, and anything else a text to look for. */
export function typedFilter(text: string): Filter {
  const [, name, operator, value] = /^([^\s=!<>~]+)\s*(!=|[<>]=?|[=~])\s*(.+)$/.exec(text) ?? [];
  if (!name) return ["grep", text];
  return operator === "=" && SINGLE_FILTERS.includes(name) ? [name, value] : ["where", text];
}

/** The filter for the events that have a value at a path, or that do not. Some names cannot be written in one. */
export function filterFor(path: string[], value: unknown, isWanted = true): Filter | undefined {
  const isWritable = (step: string): boolean => /^[^\s=!<>~]([^=!<>~]*[^\s=!<>~])?$/.test(step);
  if (value === null || !path.every(isWritable) || (path.length > 1 && path.join("").includes("."))) return;
  const text = `${value}`;
  // A condition drops the spaces after its operator, and must fit in an address.
  if (/^\s/.test(text) || text.length > 500) {
    return isWanted ? ["where", `${path.join(".")}~${text.trimStart().slice(0, 200)}`] : undefined;
  }
  return ["where", `${path.join(".")}${!isWanted ? "!=" : text.startsWith("=") ? "==" : "="}${text}`];
}

/** The filter for the events whose array has an item, at whatever index. */
export function filterForItem(path: string, value: unknown): Filter {
  return ["where", `${path}~${JSON.stringify(value)}`];
}

/** Filters that come as near to an error group as filters can: its code, or the longest fixed part of its message. */
export function filtersForGroup({ service, name, code, message }: ErrorGroup): Filter[] {
  const status = !name && /^Answered (\d+)$/.exec(message)?.[1];
  const parts = message.slice(0, 500).split(/[\w.:-]*\d[\w.:-]*/).map((part) => part.trim());
  const fixed = parts.sort((a, b) => b.length - a.length)[0];
  const said = fixed && message !== "No message" ? [`${name ? "error." : ""}message~${fixed}`] : [];
  const conditions = status
    ? [`http.status=${status}`]
    : code
    ? [`error.code=${code}`]
    : [...name ? [`error.name=${name}`] : [], ...said];
  return [`service=${service}`, ...conditions].map((condition) => ["where", condition]);
}
