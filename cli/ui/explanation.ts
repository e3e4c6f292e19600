/**
 * The answer of `why` as the page needs it: each cause and each finding with the filter that leads on from it.
 *
 * @module
 */
import { type Condition, filterFor } from "../causes/conditions.ts";
import type { Finding } from "../causes/findings.ts";
import type { Context } from "../catalog/question.ts";
import { filterText } from "../filter/text.ts";
import { allOf, compare, EVERYTHING, type Filter, inRequest, isEverything, splitTime } from "../filter/tree.ts";
import { type Cause, type Why, why } from "../questions/why.ts";
import type { Answerer } from "../store/store.ts";
import { UserError } from "../user_error.ts";

export interface Explanation extends Why {
  doubt?: string;
  notes: string[];
  causes: (Cause & { filter: string })[];
  findings: (Finding & { filter: string })[];
}

/** Compares what the filters select with the rest of that time, or a stretch of time with all other. */
export function whySelected({ store, filter, note }: Context): Promise<Why> {
  if (isEverything(filter)) throw new UserError("nothing is selected. Add a filter, or drag over a chart");
  const { time, others } = splitTime(filter);
  const [within, selected] = isEverything(others) ? [EVERYTHING, time] : [time, others];
  return why(store, within, { filter: selected, words: "selected events" }, { note });
}

/** Whether a request is several events here. The latest events show that. */
async function areRequestsSplit(store: Answerer, filter: Filter): Promise<boolean> {
  const [{ records, requests, traced, traces }] = await store.rows(
    splitTime(filter).time,
    () =>
      `SELECT count(nullif(request_id, '')) AS records, count(DISTINCT nullif(request_id, '')) AS requests,
        count(nullif(trace_id, '')) AS traced, count(DISTINCT nullif(trace_id, '')) AS traces
      FROM (SELECT request_id, trace_id FROM events ORDER BY ms DESC LIMIT 20000)`,
  );
  return records > requests || traced > traces;
}

/** The gateway may know a request's region, and payments its provider, so that no one event meets both conditions. */
export async function explained({ store, filter }: Context, answer: Why, notes: string[]): Promise<Explanation> {
  const isSplit = answer.causes.length + answer.findings.length > 0 && await areRequestsSplit(store, filter);
  function termOf(condition: Condition | Finding): Filter {
    const { field, operator, value, service } = condition;
    const own = operator === ">=" ? compare(field, operator, `${value}`) : filterFor({ field, operator, value });
    const term = service === undefined ? own : allOf([compare("service", "=", service), own]);
    return isSplit ? inRequest(term) : term;
  }
  return {
    ...answer,
    notes,
    causes: answer.causes.map((cause) => ({ ...cause, filter: filterText(allOf(cause.conditions.map(termOf))) })),
    findings: answer.findings.map((finding) => ({ ...finding, filter: filterText(termOf(finding)) })),
  };
}
