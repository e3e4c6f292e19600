import type { ComponentChildren, VNode } from "preact";
import { Exports, type WholeTable } from "./exports.tsx";
import { asRow } from "./keys.ts";
import { currentView, show } from "./view.ts";

export interface Column<Row> {
  title: string;
  /** What the server sorts by for it. */
  sort?: string;
  /** `wide` takes the room that is left. `number` stands to the right, and is sorted from the largest first. */
  class?: string;
  cell(row: Row): ComponentChildren;
  /** Stands beside the title. */
  extra?: ComponentChildren;
}

interface TableProps<Row> {
  /** Its class, and the name of its file. */
  name: string;
  /** What the rows are, and how many. */
  caption: ComponentChildren;
  columns: Column<Row>[];
  rows: Row[];
  /** Tells a row from the others, so that it keeps the focus when more come. */
  keyOf?(row: Row): string;
  open?(row: Row): void;
  /** The key of the row that is open. */
  opened?: string | null;
  /** The order in which the rows come when none is asked for. */
  usualSort?: string;
  load: WholeTable;
}

function Heading<Row>({ column, sorted }: { column: Column<Row>; sorted: string }): VNode {
  const { title, sort, extra } = column;
  const direction = sorted === sort ? "ascending" : sorted === `-${sort}` ? "descending" : undefined;
  const descends = direction ? direction === "ascending" : /number|time/.test(column.class ?? "");
  return (
    <th scope="col" class={column.class} aria-sort={direction}>
      {sort
        ? (
          <button type="button" onClick={() => show(["sort", descends ? `-${sort}` : sort], ["order", ""])}>
            {title}
          </button>
        )
        : title}
      {extra}
    </th>
  );
}

/** Rows that the server has sorted, with Copy and CSV. */
export function Table<Row>(props: TableProps<Row>): VNode {
  const { name, caption, columns, rows, keyOf, open, opened, usualSort = "", load } = props;
  const sorted = currentView().get("sort") ?? usualSort;
  // Two events can be alike in every byte.
  const seen = new Map<string, number>();
  const uniqueKey = (key: string): string => `${key} ${seen.set(key, (seen.get(key) ?? 0) + 1).get(key)}`;
  return (
    <>
      <div class="toolbar caption">
        <span class="dim">{caption}</span>
        <Exports name={name} load={load} />
      </div>
      <div class="scroller" tabIndex={open ? undefined : 0} role="group" aria-label={`Table of ${name}`}>
        <table class={name}>
          <thead>
            <tr>{columns.map((column, index) => <Heading key={index} column={column} sorted={sorted} />)}</tr>
          </thead>
          <tbody>
            {rows.map((row, index) => {
              const key = keyOf?.(row) ?? `${index}`;
              return (
                <tr
                  key={uniqueKey(key)}
                  aria-current={key === opened || undefined}
                  {...open && asRow(index, key, () => open(row))}
                >
                  {columns.map((column, at) => (
                    <td key={at} class={column.class} data-title={column.title}>{column.cell(row)}</td>
                  ))}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </>
  );
}
