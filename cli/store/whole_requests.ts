/**
 * Lets any store answer for a filter with `request:(…)`, which judges an event by the others of its request.
 *
 * @module
 */
import { filterSql, requestKeysSql } from "../filter/sql.ts";
import { allOf, anyOf, FAILURES, type Filter, requestTermsIn, splitTime, termsOf } from "../filter/tree.ts";
import { UserError } from "../user_error.ts";
import type { Allowance } from "./confined_sql.ts";
import { type Answerer, type Query, spanOf, type Table } from "./store.ts";

interface Queried extends Answerer {
  query(filter: Filter, sql: string, allowance?: Allowance): Promise<Table>;
}

/** A user's own SQL cannot be rewritten, so it gets the requests as a list. Each id takes three keys. */
const MOST_KEYS = 300_000;

function selectsOnlyFailures(filter: Filter): boolean {
  if (filter.kind === "and") return filter.filters.some(selectsOnlyFailures);
  return filter.kind === "or" ? filter.filters.every(selectsOnlyFailures) : /^fail(ed|ure)$/.test(filter.kind);
}

/** Gives the store every event that the filter has to look at, and has the query apply the filter itself. */
function rewritten(filter: Filter, query: Query): [Filter, Query] {
  const { time, others } = splitTime(filter);
  const plain = allOf(termsOf(others).filter((term) => !requestTermsIn(term).length));
  const lookedAt = [plain, ...requestTermsIn(others).map((term) => term.filter)];
  // A store may keep its failures apart.
  const hint = lookedAt.every(selectsOnlyFailures) ? [FAILURES] : [];
  return [allOf([time, ...hint, anyOf(lookedAt)]), (sql) => {
    const passing = `FROM (SELECT * FROM events WHERE ${filterSql(others, sql)})`;
    return query(sql).replace(/\bFROM events\b/g, () => passing);
  }];
}

async function withListedRequests(store: Answerer, filter: Filter): Promise<Filter> {
  const listed = structuredClone(filter);
  for (const term of requestTermsIn(listed)) {
    const rows = await store.rows(allOf([splitTime(filter).time, term.filter]), (sql) => {
      const [byRequest, byTrace] = ["request_id", "trace_id"].map((id) => requestKeysSql(id, "true", sql));
      return `SELECT DISTINCT request_key FROM (${byRequest} UNION ALL ${byTrace}) LIMIT ${MOST_KEYS + 1}`;
    });
    if (rows.length > MOST_KEYS) {
      throw new UserError("request:(…) selects too many requests for SQL. Narrow the time, or join them in the query");
    }
    term.keys = rows.map(({ request_key }) => request_key);
  }
  return listed;
}

export function withWholeRequests<Store extends Answerer>(store: Store): Store {
  const spansEvents = (filter: Filter): boolean => requestTermsIn(filter).length > 0;
  const whole: Queried = {
    rows: (filter, query) => spansEvents(filter) ? store.rows(...rewritten(filter, query)) : store.rows(filter, query),
    // A sieve would hide the other events of a request.
    scan: (filter, query, read, options) =>
      spansEvents(filter) ? store.scan(...rewritten(filter, query), read) : store.scan(filter, query, read, options),
    span: (filter) => spansEvents(filter) ? spanOf(whole, filter) : store.span(filter),
    query: async (filter, ...rest) =>
      (store as Answerer as Queried).query(await withListedRequests(store, filter), ...rest),
  };
  return whole as Answerer as Store;
}
