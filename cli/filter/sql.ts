/**
 * A filter as a condition on the columns of `events`, which `store/store.ts` lists. No condition is ever NULL.
 *
 * @module
 */
import { ID_STEP } from "../event.ts";
import { LONGEST_MESSAGE } from "../failure_kind.ts";
import type { JsonSql, Sql } from "./dialect.ts";
import { isLongInteger, stepsOf } from "./field_path.ts";
import { asInJson } from "./predicate.ts";
import { fieldNamed, isNumber } from "./terms.ts";
import { type Comparison, eitherReading, type Filter } from "./tree.ts";

/** `hasFailed`, in SQL. */
export const FAILED = "(has_error OR outcome = 'error' OR level IN ('error', 'fatal') OR coalesce(status, 0) >= 500)";

/** A request or a job, as against a line. */
export const IS_WORK = "(status IS NOT NULL OR outcome != '')";

/** `routeOf`, in SQL. */
export function routeSql(sql: Sql): string {
  if (sql.listedRoute) return sql.listedRoute;
  const withoutIds = (path: string): string => sql.replaceAll(path, `'${ID_STEP}'`, sql.text("/:id\\2"));
  const place = `CASE WHEN route != '' THEN route ELSE ${withoutIds(withoutIds("path"))} END`;
  return `CASE WHEN route = '' AND path = '' THEN operation WHEN method = '' THEN ${place} ELSE concat(method, ' ', ${place}) END`;
}

/** The fields that are columns already, and so need no look into the event. */
const TEXT_COLUMNS = new Map(
  ["level", "service", "outcome", "operation", "request_id", "trace_id", "http.method", "http.path", "http.route"].map((
    field,
  ) => [field, field.replace("http.", "")]),
);
const NUMBER_COLUMNS = new Map([["http.status", "status"], ["duration_ms", "duration_ms"]]);

const STATUS_TEXT = "CASE WHEN status IS NOT NULL THEN CAST(coalesce(status, 0) AS VARCHAR) END";

/** The text at some steps, which may also be one name with dots in it. */
function textAt(json: JsonSql, steps: string[]): string {
  return steps.length > 1 ? `coalesce(${json.at(steps)}, ${json.at([steps.join(".")])})` : json.at(steps);
}

/** The text of the event's value at a dotted path, or NULL. */
export function fieldSql(sql: Sql, field: string): string {
  if (TEXT_COLUMNS.has(field)) return `nullif(${TEXT_COLUMNS.get(field)}, '')`;
  return textAt(sql, field.split("."));
}

/** The number at a dotted path, or NULL. */
export function numberSql(sql: Sql, field: string): string {
  return NUMBER_COLUMNS.get(field) ??
    (TEXT_COLUMNS.has(field) ? "CAST(NULL AS DOUBLE)" : sql.numberAt(field.split(".")));
}

/** The text that events are grouped by for a name as it is typed, or NULL. `route` is the route as it is listed. */
export function groupingSql(sql: Sql, name: string): string {
  if (name === "route") return `nullif(${routeSql(sql)}, '')`;
  return fieldNamed(name) === "http.status" ? STATUS_TEXT : fieldSql(sql, fieldNamed(name));
}

/** `kindOf`, in SQL. */
export function failureKindSql(sql: Sql): string {
  const text = (...fields: string[]): string => `coalesce(${fields.map((field) => fieldSql(sql, field))}, '')`;
  const patternOf = (message: string): string =>
    sql.replaceAll(sql.start(message, LONGEST_MESSAGE), sql.text("[\\w.:-]*\\d[\\w.:-]*"), "'#'");
  const [name, code] = [text("error.name"), text("error.code")];
  const [said, cause] = [text("error.message", "message"), text("error.cause.message")];
  return `concat(service, ' | ', CASE WHEN ${name} = '' THEN '' ELSE concat(${name}, ' | ') END,
    CASE WHEN ${code} != '' THEN ${code}
      WHEN ${cause} != '' THEN concat(${patternOf(said)}, ' ← ', ${patternOf(cause)})
      WHEN ${said} != '' THEN ${patternOf(said)} ELSE coalesce(${STATUS_TEXT}, '') END,
    CASE WHEN coalesce(status, 0) BETWEEN 400 AND 499 THEN ' | 4xx' ELSE '' END)`;
}

/** An id and a minute as one number. Ids get reused, so events are of one request only in neighbouring minutes. */
const requestKey = (id: string, sql: Sql): string => `${sql.hash(id)} + CAST(floor(coalesce(ms, 0) / 60000) AS BIGINT)`;

/** Selects, as `request_key`, what the events have that share this id with one that meets a condition. */
export function requestKeysSql(id: string, condition: string, sql: Sql): string {
  return `SELECT own_key + shift AS request_key
    FROM (SELECT ${requestKey(id, sql)} AS own_key FROM events WHERE ${id} != '' AND (${condition})) AS own_keys
    CROSS JOIN (SELECT -1 AS shift UNION ALL SELECT 0 UNION ALL SELECT 1) AS shifts`;
}

function ofRequest({ filter, keys }: Extract<Filter, { kind: "request" }>, sql: Sql): string {
  const condition = filterSql(filter, sql);
  const shares = (id: string): string =>
    `(${id} != '' AND (${requestKey(id, sql)}) IN (${keys ? [-1, ...keys] : requestKeysSql(id, condition, sql)}))`;
  return `(${condition}) OR ${shares("request_id")} OR ${shares("trace_id")}`;
}

function ofText(comparison: Comparison, text: string, sql: Sql): string {
  if (comparison.kind === "has") return `${text} IS NOT NULL`;
  const { operator, value } = comparison;
  if (operator === "=") return `${text} = ${sql.text(value)}`;
  if (operator === "~") return sql.containsFolded(text, sql.text(value.toLowerCase()));
  const roughly = sql.numberIs(text, operator, Number(value));
  return isLongInteger(value) ? `coalesce(${sql.integerIs(text, operator, BigInt(value))}, ${roughly})` : roughly;
}

function ofColumn(comparison: Comparison, sql: Sql): string | undefined {
  const [text, number] = [TEXT_COLUMNS.get(comparison.field), NUMBER_COLUMNS.get(comparison.field)];
  if (comparison.kind === "has") return number ? `${number} IS NOT NULL` : text && `${text} != ''`;
  const { operator, value } = comparison;
  if (number && operator !== "~" && isNumber(value)) return `${number} ${operator} ${Number(value)}`;
  // A column is empty also where the event lacks the field.
  return text && value ? ofText(comparison, text, sql) : undefined;
}

function ofJson(comparison: Comparison, json: JsonSql, [steps, ...deeper]: string[][], sql: Sql): string {
  if (deeper.length) return json.anyItem(steps, (item) => ofJson(comparison, item, deeper, sql));
  const test = `coalesce(${ofText(comparison, textAt(json, steps), sql)}, false)`;
  const wantsNull = comparison.kind === "compare" && comparison.operator === "=" && comparison.value === "null";
  return wantsNull ? `${test} OR ${json.holdsNull(steps)}` : test;
}

function globPattern(glob: string): string {
  const stepPattern = (step: string): string =>
    step === "**" ? "(/[^/]*)*" : `/${step.replace(/[\\^$.|?+()[\]{}]/g, "\\$&").replace(/\*+/g, "[^/]*")}`;
  return `^${glob.split("/").map(stepPattern).join("")}$`;
}

export function filterSql(filter: Filter, sql: Sql): string {
  const each = (filters: Filter[]): string[] => filters.map((inner) => `(${filterSql(inner, sql)})`);
  switch (filter.kind) {
    case "compare":
    case "has":
      return `coalesce(${ofColumn(filter, sql) ?? ofJson(filter, sql, stepsOf(filter.field), sql)}, false)`;
    case "and":
      return each(filter.filters).join(" AND ") || "true";
    case "or":
      return each(filter.filters).join(" OR ") || "false";
    case "not":
      return `NOT (${filterSql(filter.filter, sql)})`;
    case "text":
      return sql.containsFolded("event", sql.text(asInJson(filter.text)));
    case "time":
      return sql.timeIs(filter.operator, filter.ms);
    case "path":
      return `path != '' AND ${sql.matches("concat('/', path)", sql.text(globPattern(filter.glob)))}`;
    case "route": {
      const [route, wanted] = [routeSql(sql), sql.text(filter.route)];
      return `${route} = ${wanted} OR ${route} = concat(method, ' ', ${wanted})`;
    }
    case "failed":
      return FAILED;
    case "failure":
      return `CASE WHEN ${FAILED} THEN ${failureKindSql(sql)} = ${sql.text(filter.name)} ELSE false END`;
    case "request":
      return ofRequest(filter, sql);
    case "shorthand":
      return filterSql(filter.filter, sql);
    case "ambiguous":
      return filterSql(eitherReading(filter), sql);
  }
}
