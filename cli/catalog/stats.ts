import { fieldNamed } from "../filter/terms.ts";
import { type Stats, stats, type Traffic } from "../questions/stats.ts";
import { beyondLimit, type Cell, details, sparkline, table } from "../render/figures.ts";
import { count, counted, duration, moment, percent, shorten } from "../render/quantities.ts";
import { paint } from "../render/terminal.ts";
import { UserError } from "../user_error.ts";
import { checkFields } from "./context.ts";
import { firstOf, limit, question } from "./question.ts";

const MOST_FIELDS = 8;

/** The names of what the rows are grouped by, and each row's values of those. */
function rowsOf({ routes, groups }: Stats): { names: string[]; rows: [values: (string | null)[], Traffic][] } {
  if (!groups) return { names: ["service", "route"], rows: routes.map((each) => [[each.service, each.route], each]) };
  return {
    names: Object.keys(groups[0]?.values ?? {}),
    rows: groups.map((each) => [Object.values(each.values), each]),
  };
}

function trafficCells(traffic: Traffic): Cell[] {
  const share = (
    part: number,
    color: "red" | "yellow",
  ): Cell => [percent(part / traffic.count || 0), part ? color : "dim"];
  return [
    count(traffic.count),
    share(traffic.clientErrors, "yellow"),
    share(traffic.serverErrors, "red"),
    ...[traffic.p50, traffic.p95, traffic.p99].map(duration),
    sparkline(traffic.counts),
    [sparkline(traffic.serverErrorCounts), "red"],
  ];
}

function lines(answer: Stats, { limit }: { limit: number }): string[] {
  const { events, estimated, first, last, timeline, total, others } = answer;
  if (!events) return ["No events."];
  const isSampled = estimated.events !== events;
  const listed = (counts: Record<string, number>): string =>
    Object.entries(counts).map(([value, times]) => `${value} ${count(times)}`).join(", ");
  const { names, rows } = rowsOf(answer);
  const summed = (
    title: string,
    traffic: Traffic,
  ): Cell[] => [...names.slice(1).map(() => ""), [title, "bold"], ...trafficCells(traffic)];
  const step = timeline ? ` by ${duration(timeline.stepMs).replace(/\.0+ /, " ")}` : "";
  const head = [
    ...names.map((name) => `${name} `),
    "count>",
    "4xx>",
    "failed>",
    "p50>",
    "p95>",
    "p99>",
    `traffic${step}`,
    "failures",
  ];
  return [
    paint(counted(events, "event"), "bold") + (isSampled ? `, a sample of about ${count(estimated.events)}` : "") +
    (first ? `, from ${moment(first)} to ${moment(last)}` : ""),
    ...details([["levels", listed(estimated.levels)], ["status", listed(estimated.statuses)]]),
    ...!rows.length ? [] : [
      "",
      ...table(head, [
        ...rows.length > 1 ? [summed("all", total)] : [],
        ...rows.slice(0, limit).map(([values, traffic]): Cell[] => [
          ...values.map((value, index): Cell =>
            value ? [shorten(value, 50), index ? undefined : "cyan"] : ["(none)", "dim"]
          ),
          ...trafficCells(traffic),
        ]),
        ...others ? [summed(`beyond the busiest ${rows.length}`, others)] : [],
      ]),
    ],
    ...beyondLimit(rows.length, limit, answer.groups ? "groups" : "routes"),
  ];
}

function withoutCharts({ counts: _all, errorCounts: _errors, serverErrorCounts: _faults, ...rest }: Traffic): object {
  return rest;
}

export default question({
  summary: "traffic, error rate and percentiles, by route or by any fields",
  advice:
    "Counts by level and status, and traffic, 4xx, failures and p50/p95/p99 in milliseconds by route, or by any fields",
  parameters: {
    limit: limit(25, 20),
    by: { kind: "list", flag: "--by <fields>", description: "fields to group by, such as user.plan and region" },
  },
  async ask(context, { by }) {
    if (by && (by.length > MOST_FIELDS || by.some((field) => !field || field.includes("[]")))) {
      throw new UserError(`--by takes up to ${MOST_FIELDS} fields that are in no array, such as user.plan,region`);
    }
    await checkFields(context, by?.map(fieldNamed) ?? []);
    return await stats(context.store, context.filter, { by: by?.length ? [...new Set(by)] : undefined });
  },
  lines,
  table(answer) {
    const { names, rows } = rowsOf(answer);
    if (answer.others) rows.push([names.map(() => "(others)"), answer.others]);
    return [
      [...names, "count", "client_errors", "server_errors", "p50_ms", "p95_ms", "p99_ms"],
      ...rows.map((
        [values, row],
      ) => [...values, row.count, row.clientErrors, row.serverErrors, row.p50, row.p95, row.p99]),
    ];
  },
  brief: (answer, { limit }) =>
    firstOf(
      { ...answer, routes: answer.routes.map(withoutCharts), groups: answer.groups?.map(withoutCharts) },
      limit,
      "routes",
      "groups",
    ),
});
