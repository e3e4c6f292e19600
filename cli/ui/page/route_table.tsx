import type { VNode } from "preact";
import { count, counted, duration, percent } from "../../render/quantities.ts";
import type { Answers } from "../answers.ts";
import { ask, useAnswer } from "./ask.ts";
import { eachTermOf } from "./conditions.ts";
import { tooLarge } from "./exports.tsx";
import { Answered, Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { type Column, Table } from "./table.tsx";
import { inline } from "./text.ts";
import { asking, show } from "./view.ts";

type Part = Answers["breakdown"]["parts"][number];

const MEASURES: Column<Part>[] = [
  { title: "Count", sort: "count", class: "number", cell: (part) => count(part.count) },
  { title: "Failures", sort: "failures", class: "number", cell: (part) => count(part.failures) },
  {
    title: "Failed",
    sort: "rate",
    class: "number",
    cell: ({ rate }) => <span class={rate ? "bad" : "dim"}>{percent(rate)}</span>,
  },
  ...(["p50", "p95", "p99"] as const).map((name): Column<Part> => ({
    title: name,
    sort: name,
    class: "number",
    cell: (part) => duration(part[name]),
  })),
];

function namesOf(by: string): Column<Part>[] {
  const cell = ({ label }: Part): VNode | string =>
    inline(label) || <span class="dim">{by && label === "" ? '""' : "(none)"}</span>;
  const label = { title: inline(by) || "Route", sort: "label", class: "wide", cell };
  return by
    ? [label]
    : [label, { title: "Service", sort: "service", class: "short", cell: (part) => inline(part.service) }];
}

/** Traffic by route, or by the field that the charts are grouped by. A row leads to the events that it counted. */
export function RouteTable({ view, version }: Scene): VNode {
  const by = view.get("by") ?? "", question = asking(["by", by], ["sort", view.get("sort") ?? ""]);
  async function load(): Promise<unknown[][]> {
    const { parts, total } = await ask("breakdown", `${question}&whole`);
    if (total > parts.length) throw tooLarge();
    return [
      [...by ? [by] : ["service", "route"], "count", "failures", "failure_rate", "p50_ms", "p95_ms", "p99_ms"],
      ...parts.map(({ service, label, count, failures, rate, p50, p95, p99 }) => [
        ...[...by ? [] : [service], label],
        ...[count, failures, rate, p50, p95, p99],
      ]),
    ];
  }
  return (
    <Answered asked={useAnswer("breakdown", question, version)}>
      {({ parts, total }) =>
        !total ? <Notice title="None of these events is a request or a job" /> : (
          <Table
            name="routes"
            caption={`${total > parts.length ? `${parts.length} of ` : ""}${
              by ? `${counted(total, "value")} of ${inline(by)}` : counted(total, "route")
            }`}
            columns={[...namesOf(by), ...MEASURES]}
            rows={parts}
            usualSort="-count"
            keyOf={({ filter }) => filter}
            open={({ filter }) => show(["tab", "events"], ...eachTermOf(filter))}
            load={load}
          />
        )}
    </Answered>
  );
}
