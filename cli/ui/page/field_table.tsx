import type { VNode } from "preact";
import { SHORT_NAMES } from "../../filter/terms.ts";
import type { FieldSummary } from "../../questions/fields.ts";
import { count, counted, percent } from "../../render/quantities.ts";
import { MOST_ROWS } from "../sizes.ts";
import { useAnswer } from "./ask.ts";
import { filterFor } from "./conditions.ts";
import { Value } from "./fields.tsx";
import { Link } from "./link.tsx";
import { Answered } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { type Column, Table } from "./table.tsx";
import { facts, inline } from "./text.ts";
import { asking, showInstead } from "./view.ts";

/** Of a number with more values, the range says more than the commonest do. */
const MOST_CATEGORIES = 12;
/** A longer text may have been cut, and then is no value to filter by. */
const LONGEST_VALUE = 199;

function valuesOf({ field, values, distinct, min, max }: FieldSummary): VNode | VNode[] {
  if (min !== undefined && distinct > MOST_CATEGORIES) return <span class="dim">{min} to {max}</span>;
  return values.map(({ value, share }, index) => (
    <span key={index} class="common">
      <Value
        value={value}
        filter={`${value}`.length > LONGEST_VALUE ? undefined : filterFor([field], value)}
        isTabStop
      />{" "}
      <span class="dim">{percent(share)}</span>
    </span>
  ));
}

function usesOf({ field }: FieldSummary): VNode | false {
  const name = SHORT_NAMES.has(field) ? `.${field}` : field;
  return !field.includes("[]") && (
    <>
      <Link to={[["tab", "routes"], ["by", name]]}>Group by</Link>{" "}
      <Link to={[["tab", "events"], ["column", name]]}>Column</Link>
    </>
  );
}

const COLUMNS: Column<FieldSummary>[] = [
  { title: "Field", sort: "field", class: "name", cell: ({ field }) => inline(field, 80) },
  { title: "Type", class: "dim", cell: ({ types }) => types.join(", ") },
  { title: "In", sort: "coverage", class: "number", cell: ({ coverage }) => percent(coverage) },
  { title: "Distinct", sort: "distinct", class: "number", cell: ({ distinct }) => count(distinct) },
  { title: "Common values", class: "wide wraps", cell: valuesOf },
  { title: "Use", class: "uses", cell: usesOf },
];

/** What the events hold. */
export function FieldTable({ view, calmVersion }: Scene): VNode {
  const wanted = view.get("find") ?? "";
  return (
    <Answered asked={useAnswer("fields", asking(["sort", view.get("sort") ?? ""]), calmVersion)}>
      {({ fields: all, events, sampled, isCut }) => {
        const fields = all.filter(({ field }) => field.toLowerCase().includes(wanted.toLowerCase()));
        const caption = (
          <span class="toolbar">
            {facts(
              `${fields.length > MOST_ROWS ? `${MOST_ROWS} of ` : ""}${counted(fields.length, "field")}`,
              sampled < events && `from a sample of ${counted(sampled, "event")}`,
              isCut && "there are more names than can be listed",
            )}
            <input
              class="input"
              aria-label="Find a field"
              placeholder="Find a field…"
              value={wanted}
              onInput={(event) => showInstead(["find", event.currentTarget.value])}
            />
          </span>
        );
        const whole = [
          ["field", "types", "coverage", "distinct", "min", "max", "values"],
          ...fields.map(({ field, types, coverage, distinct, min, max, values }) => [
            ...[field, types.join(" "), coverage, distinct, min, max],
            values.map(({ value }) => value),
          ]),
        ];
        return (
          <Table
            name="fields"
            caption={caption}
            columns={COLUMNS}
            rows={fields.slice(0, MOST_ROWS)}
            usualSort="-coverage"
            keyOf={({ field }) => field}
            load={() => Promise.resolve(whole)}
          />
        );
      }}
    </Answered>
  );
}
