import { printable } from "../../core/base/printable.ts";

/** What a spreadsheet would take for the start of a formula. */
const FORMULA = /^\s*[=+\-@]/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** @param needsQuotes What a cell cannot hold without them. */
function cellOf(value: unknown, needsQuotes: RegExp): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return `${value}`;
  const text = (typeof value === "string" ? value : JSON.stringify(value)).split("\n").map(printable).join("\n");
  const safe = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return needsQuotes.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** One line of CSV, in which log text stays text, in a terminal and in a spreadsheet. */
export function csvLine(values: unknown[]): string {
  // Some spreadsheets part cells at a semicolon too.
  return values.map((value) => cellOf(value, /[",;\n]|^$/)).join(",");
}

/** The same with tabs, as a spreadsheet takes it from the clipboard. */
export function tsvLine(values: unknown[]): string {
  return values.map((value) => cellOf(value, /^"|[\t\n]/)).join("\t");
}
