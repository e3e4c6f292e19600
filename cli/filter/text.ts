/**
 * Writes a filter as text that `parseFilter` reads back with the same meaning.
 *
 * @module
 */
import type { Filter } from "./tree.ts";

const KEYWORD = /^(or|and|not)$/i;
/** Without a dot before them, these would be taken for the envelope's. */
const TAKEN = /^(status|path|route|method|duration|since|until)$/;

/** A value, in quotes if it needs them. */
export function quoted(value: string): string {
  return /^[^\s"(),=!<>~\\\p{C}]+$/u.test(value) ? value : JSON.stringify(value);
}

function nameOf(field: string): string {
  if (TAKEN.test(field)) return `.${field}`;
  return quoted(field) !== field || /^([.-]|has:|is:)/.test(field) || KEYWORD.test(field)
    ? JSON.stringify(field)
    : field;
}

const bracketed = (filter: Filter, ...kinds: string[]): string =>
  kinds.includes(filter.kind) ? `(${filterText(filter)})` : filterText(filter);

export function filterText(filter: Filter): string {
  switch (filter.kind) {
    case "compare":
      return `${nameOf(filter.field)}${filter.operator}${quoted(filter.value)}`;
    case "has":
      return `has:${nameOf(filter.field)}`;
    case "and":
      return filter.filters.map((each) => bracketed(each, "or", "ambiguous")).join(" ");
    case "or":
      return filter.filters.map(filterText).join(" or ");
    case "not":
      return filter.filter.kind === "compare" && filter.filter.operator === "="
        ? `${nameOf(filter.filter.field)}!=${quoted(filter.filter.value)}`
        : `-${bracketed(filter.filter, "and", "or", "ambiguous")}`;
    case "text":
      return /^\w[\w./-]*$/.test(filter.text) && !KEYWORD.test(filter.text) ? filter.text : JSON.stringify(filter.text);
    case "time":
      return `${filter.operator === "<" ? "until" : "since"}=${new Date(filter.ms).toISOString()}`;
    case "path":
      return `path=${quoted(filter.glob)}`;
    case "route":
      return `route=${quoted(filter.route)}`;
    case "failed":
      return "is:failed";
    case "failure":
      return `failure:${JSON.stringify(filter.name)}`;
    case "request":
      return `request:(${filterText(filter.filter)})`;
    case "shorthand":
      return filter.text;
    case "ambiguous":
      return filterText(filter.asTerms);
  }
}
