import { LEVELS } from "../../core/base/levels.ts";
import type { JsonSql, Sql } from "../filter/dialect.ts";
import { LATEST } from "../input/spellings.ts";
import { isIn, type Shape } from "./common_fields.ts";
import { readRows } from "./narrow_rows.ts";
import { literal, Projection } from "./projection.ts";

/** Has some of the events' fields as columns. */
export interface KnownFields {
  column(steps: string[], type: "VARCHAR" | "DOUBLE"): string | undefined;
}

export const pointerTo = (steps: string[]): string =>
  steps.map((step) => `/${step.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

/**
 * DuckDB's dialect, with the parameters that have been bound through it.
 *
 * @param known Where fields can be had without a look into `event`: a projection, which then gets each that is asked
 * for, or what `withCommonFields` was given, if the rows are of its making.
 * @param outer The dialect that binds the parameters, if this one writes a part of that one's statement.
 */
export function duckdbSql(known: KnownFields | Shape = {}, outer?: Sql): Sql & { parameters: Record<string, string> } {
  const parameters: Record<string, string> = {};
  let count = 0;
  const text = outer?.text ?? ((value: string): string => (parameters[`p${++count}`] = value, `$p${count}::VARCHAR`));
  const pointer = (steps: string[]): string => text(pointerTo(steps));

  function reading(json: string, depth: number): JsonSql {
    // Looking for a name is several times as quick as parsing an event that lacks it. Other names may be escaped.
    const ifItHas = (name: string | undefined, value: string): string =>
      !depth && /^(?!\d+$)[\w.]+$/.test(name ?? "")
        ? `CASE WHEN contains(${json}, ${text(name!)}) THEN ${value} END`
        : value;
    return {
      at: (steps) => ifItHas(steps.at(-1), `json_extract_string(${json}, ${pointer(steps)})`),
      holdsNull: (steps) =>
        `coalesce(${ifItHas(steps.at(-1), `json_type(${json}, ${pointer(steps)})`)} = 'NULL', false)`,
      anyItem(steps, test) {
        const array = `json_extract(${ifItHas(steps.at(-1), `json_extract(${json}, ${pointer(steps)})`)}, '$[*]')`;
        const item = `item_${depth}`;
        return `coalesce(len(list_filter(${array}, lambda ${item}: ${test(reading(item, depth + 1))})) > 0, false)`;
      },
    };
  }
  const event = reading("event", 0);
  function column(steps: string[], type: "VARCHAR" | "DOUBLE"): string | undefined {
    if (typeof known.column === "function") return known.column(steps, type);
    return isIn(known as Shape, steps) ? `TRY_CAST(common."${steps.join('"."')}" AS ${type})` : undefined;
  }
  return {
    ...event,
    parameters,
    text,
    at: (steps) => column(steps, "VARCHAR") ?? event.at(steps),
    numberAt: (steps) => column(steps, "DOUBLE") ?? `TRY_CAST(${event.at(steps)} AS DOUBLE)`,
    // To DuckDB NaN is greater than every number, with either sign. So it is only ever asked what is less.
    numberIs(value, order, bound) {
      const number = `TRY_CAST(${value} AS DOUBLE)`;
      return order.startsWith("<") ? `${number} ${order} ${bound}` : `-${number} ${order.replace(">", "<")} ${-bound}`;
    },
    integerIs: (value, order, bound) =>
      `CASE WHEN regexp_full_match(${value}, ${
        text("-?[0-9]+")
      }) THEN TRY_CAST(${value} AS HUGEINT) ${order} ${bound} END`,
    start: (value, count) => `left(${value}, ${count})`,
    matches: (value, pattern) => `regexp_matches(${value}, ${pattern})`,
    replaceAll: (value, pattern, replacement) => `regexp_replace(${value}, ${pattern}, ${replacement}, 'g')`,
    // As a literal that ignores case, which is several times as quick as lowering each text first.
    containsFolded: (value, part) => `regexp_matches(${value}, ${part}, 'il')`,
    timeIs: (order, ms) => `coalesce(ms ${order} ${ms}, false)`,
    hash: (value) => `(hash(${value}) >> 11)::BIGINT`,
    double: (number) => `coalesce(CAST(${number} AS DOUBLE), 'NaN'::DOUBLE)`,
  };
}

/** Adds these fields, as the column `common`, to a query's whole events. */
export function withCommonFields(select: string, common: Shape): string {
  if (!Object.keys(common).length) return select;
  return `SELECT *, json_transform(event, '${JSON.stringify(common)}') AS common FROM (${select})`;
}

/** DuckDB would read a `*` or a `[` in a file's name as a glob. */
export function asGlob(path: string): string {
  return path.replace(/[*?[]/g, "[$&]");
}

/** Writes the one column of a query to a file, a row to a line. */
export function copyLines(select: string, path: string, ...options: string[]): string {
  const format = "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\x01'";
  return `COPY (${select}) TO ${literal(path)} (${[format, ...options].join(", ")})`;
}

/** A list of files, as parameters. */
export function fileList(sql: Sql, files: string[]): string {
  return `[${files.map((file) => sql.text(asGlob(file))).join(", ")}]`;
}

const MEMBERS = {
  wide: "INTEGER",
  timestamp: "TIMESTAMP",
  ...Object.fromEntries(
    ["level", "service", "request_id", "trace_id", "outcome", "operation"].map((name) => [name, "VARCHAR"]),
  ),
  duration_ms: "DOUBLE",
  sample_weight: "DOUBLE",
  http: { method: "VARCHAR", path: "VARCHAR", route: "VARCHAR", status: "INTEGER" },
  error: { name: "VARCHAR" },
};

const asText = (member: string): string => `coalesce(${member}, '') AS ${member.split(".").at(-1)}`;
const TEXTS = ["service", "outcome", "operation", "http.method", "http.path", "http.route"];
const COLUMNS = `duration_ms, http.status AS status, coalesce(sample_weight, 1) AS weight,
  "error" IS NOT NULL AS has_error, level,
  ${TEXTS.map(asText).join(", ")}`;

/** What a query fails with when it meets a line that is JSON but no event. */
export const NO_EVENT = "a line is no event";

const IS_EVENT = `wide = 1 AND level IN ('${LEVELS.join("', '")}') AND service IS NOT NULL
  AND "timestamp" BETWEEN epoch_ms(0) AND epoch_ms(${LATEST})
  AND coalesce(duration_ms, 0) BETWEEN 0 AND ${Number.MAX_VALUE} AND coalesce(sample_weight, 1) BETWEEN 1 AND ${Number.MAX_VALUE}`;

/** An event nested thousands deep crashes DuckDB, and one with few brackets cannot be. */
const IS_SHALLOW = `CASE WHEN strlen(event) < 5000 THEN true
  ELSE strlen(event) - strlen(replace(replace(event, '{', ''), '[', '')) < 2500 END`;

/** A projection to which `selectEvents` can add the columns of `events`. */
export const newProjection = (): Projection => new Projection(MEMBERS);

/**
 * Selects the columns of `events` from files. `isStrict` fails at the first line that is not wide's own.
 *
 * @param sieve A condition on `event` alone. The lines that fail it are neither parsed nor judged.
 */
export function selectEvents(
  files: string,
  isWhole: boolean,
  isStrict: boolean,
  projection = newProjection(),
  sieve = "true",
): string {
  const options = `compression = 'auto_detect', hive_partitioning = false`;
  // An application may have a field named `event`.
  const line = '"the line"';
  // The reader has judged the lines of a converted file. DuckDB would still refuse one that has a name twice, or a
  // projected field of another type. A line that is no JSON then has no `wide`, and fails the check below.
  const isLenient = !isStrict || !projection.isEmpty;
  const members = isWhole
    ? `(SELECT event AS ${line}, unnest(json_transform(event, ${projection.structure}))
        FROM (SELECT json::VARCHAR AS event FROM read_ndjson_objects(${files}, ${options})) WHERE ${sieve})`
    : `read_ndjson(${files}, columns = ${projection.types}, ignore_errors = ${isLenient}, ${options})`;
  const isEvent = isWhole ? `${IS_EVENT} AND ${IS_SHALLOW.replace(/\bevent\b/g, line)}` : IS_EVENT;
  const check = isStrict ? `WHERE CASE WHEN ${isEvent} THEN true ELSE error('${NO_EVENT}') END` : "";
  return `SELECT ${isWhole ? `${line} AS event,` : ""} epoch_ms("timestamp") AS ms, ${COLUMNS}, ${asText("request_id")},
    ${asText("trace_id")}${projection.columns()} FROM ${members} ${check}`;
}

/** Selects the columns but for `event` from files of narrow rows, and each row's place. */
export function selectNarrow(files: string): string {
  return `SELECT ms, ${COLUMNS}, ${asText("request_id")}, ${asText("trace_id")}, batch, line FROM ${readRows(files)}`;
}
