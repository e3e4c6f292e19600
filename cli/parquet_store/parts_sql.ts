/**
 * The rows of `events`, from parts whose columns differ, in a way that reads as few of them as the filter allows.
 *
 * @module
 */
import type { Sql } from "../filter/dialect.ts";
import { filterSql } from "../filter/sql.ts";
import { type Filter, splitTime, termsOf } from "../filter/tree.ts";
import { groupBy } from "../group_by.ts";
import { duckdbSql, fileList, type KnownFields, pointerTo } from "../store/duckdb_sql.ts";
import type { Query } from "../store/store.ts";
import { columnOf, LISTED_ROUTE, mayHaveId, PLAIN_COLUMNS } from "./columns.ts";
import { type Layout, type Part, pathOfPart } from "./manifest.ts";

/** The fields that a query names. Each becomes the column `field_<index>`, which every part fills in its own way. */
export class AskedFields implements KnownFields {
  readonly all: string[][] = [];

  column(steps: string[], type: "VARCHAR" | "DOUBLE"): string | undefined {
    if (!steps.length) return;
    const known = this.all.findIndex((other) => pointerTo(other) === pointerTo(steps));
    const column = `field_${known < 0 ? this.all.push(steps) - 1 : known}`;
    return type === "VARCHAR" ? column : `TRY_CAST(${column} AS ${type})`;
  }
}

const wantsFailures = (filter: Filter): boolean =>
  termsOf(filter).some(({ kind }) => kind === "failed" || kind === "failure");

/** The parts that may hold an event which passes. The latest come first, since those are the ones that get merged. */
export function partsFor(parts: readonly Part[], filter: Filter): Part[] {
  const { from, to } = splitTime(filter), isAboutFailures = wantsFailures(filter);
  return parts.filter((part) =>
    (part.hasFailures || !isAboutFailures) && (from === undefined || (part.to ?? -Infinity) >= from) &&
    (to === undefined || (part.from ?? Infinity) < to)
  ).reverse();
}

/** A condition that every passing event meets, in the plain form by which DuckDB skips row groups. */
function hintFor(filter: Filter, sql: Sql): string | undefined {
  switch (filter.kind) {
    case "and":
    case "or": {
      const hints = filter.filters.map((inner) => hintFor(inner, sql)), known = hints.filter(Boolean);
      if (!known.length || (filter.kind === "or" && known.length < hints.length)) return;
      return `(${known.join(` ${filter.kind} `)})`;
    }
    case "shorthand":
      return hintFor(filter.filter, sql);
    case "time":
      return `ms ${filter.operator} ${filter.ms}`;
    case "compare": {
      const { field, operator, value } = filter;
      const isId = field === "request_id" || field === "trace_id";
      if (isId && operator === "=" && value) return mayHaveId(field, sql.text(value));
      const isBound = field === "duration_ms" && operator !== "~" && /^\d+(\.\d+)?$/.test(value);
      return isBound ? `duration_ms ${operator} ${Number(value)}` : undefined;
    }
  }
}

const IDS = ["request_id", "trace_id"];

type Source = "column" | "nowhere" | "event";

function sourceOf({ columns, names }: Layout, steps: string[]): Source {
  if (names && !names.includes(steps[0])) return "nowhere";
  return columns.includes(steps.join(".")) && !steps.some((step) => step.includes(".")) ? "column" : "event";
}

/** From this many fields on, parsing an event once is quicker than looking for each name first. */
const PARSED_TOGETHER = 3;

/** Adds the asked fields to some rows that have `event`. */
function withFields(rows: string, fields: string[][], sources: Source[], sql: Sql): string {
  const parsed = fields.filter((_, index) => sources[index] === "event");
  const isTogether = parsed.length >= PARSED_TOGETHER, event = duckdbSql({}, sql);
  const values = fields.map((steps, index) =>
    ({
      column: () => columnOf(steps.join(".")),
      nowhere: () => "NULL::VARCHAR",
      event: () => isTogether ? `parsed[${parsed.indexOf(steps) + 1}]` : event.at(steps),
    })[sources[index]]()
  );
  const pointers = (): string[] => parsed.map((steps) => sql.text(pointerTo(steps)));
  return `SELECT event, ${PLAIN_COLUMNS}, ${LISTED_ROUTE}, request_id, trace_id
    ${values.map((value, index) => `, ${value} AS field_${index}`).join("")}
    FROM (SELECT *${isTogether ? `, json_extract_string(event, [${pointers()}]) AS parsed` : ""} FROM (${rows}))`;
}

/**
 * The SQL of a query over the events that pass a filter.
 *
 * @param recent A table of the events that are in no part yet.
 */
export function selectFromParts(
  folder: string,
  parts: readonly Part[],
  recent: string,
  filter: Filter,
  query: Query,
  sieve?: Query,
): [text: string, parameters: Record<string, string>] {
  const asked = new AskedFields(), sql = { ...duckdbSql(asked), listedRoute: LISTED_ROUTE };
  const condition = filterSql(filter, sql), body = query(sql), hint = hintFor(filter, sql) ?? "true";
  // Without it DuckDB would move the test of the id itself before that of its hash, and parse every event.
  const barrier = /\bids\b/.test(hint) ? "OFFSET 0" : "";
  const sourcesIn = ({ layout }: Part): Source[] => asked.all.map((steps) => sourceOf(layout, steps));
  const id = (name: string, { layout }: Part): string =>
    ({
      column: `coalesce(${columnOf(name)}, '')`,
      nowhere: "''",
      event: `coalesce(json_extract_string(event, '/${name}'), '')`,
    })[sourceOf(layout, [name])];
  const groups = groupBy(partsFor(parts, filter), (part) => `${sourcesIn(part)} ${IDS.map((name) => id(name, part))}`);
  const scans = [...groups.values()].map((alike) => {
    const files = fileList(sql, alike.map((part) => pathOfPart(folder, part)));
    const rows = `SELECT *, ${id("request_id", alike[0])} AS request_id, ${id("trace_id", alike[0])} AS trace_id
      FROM (FROM read_parquet(${files}, hive_partitioning = false) WHERE ${hint} ${barrier})`;
    return withFields(rows, asked.all, sourcesIn(alike[0]), sql);
  });
  scans.push(withFields(`FROM ${recent}`, asked.all, asked.all.map(() => "event"), sql));
  // A sieve spares the parsing of events. Failures have columns for what they are asked, so there it would only cost.
  const sifted = sieve && !wantsFailures(filter) ? `AND (${sieve(sql)})` : "";
  const events = `SELECT * FROM (${scans.join(" UNION ALL ")}) WHERE (${condition}) ${sifted}`;
  const text = `WITH events AS (${events}) ${body}`, used = new Set(text.match(/(?<=\$)p\d+/g));
  // With no part to read, the hint's parameters are not in the text, and DuckDB refuses those.
  return [text, Object.fromEntries(Object.entries(sql.parameters).filter(([name]) => used.has(name)))];
}
