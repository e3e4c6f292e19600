import type { VNode } from "preact";
import { compare, type Filter, not } from "../../filter/tree.ts";
import { asWhere, filterFor } from "./conditions.ts";
import { block, inline } from "./text.ts";
import { show } from "./view.ts";

interface ValueProps {
  value: unknown;
  /** What a click filters by. */
  filter: Filter | undefined;
  isTabStop?: boolean;
}

/** A value that filters by itself when it is clicked, and with Shift by its absence. */
export function Value({ value, filter, isTabStop }: ValueProps): VNode {
  const text = value === "" ? '""' : block(value);
  if (!filter) return <span class="dim">{text}</span>;
  function onClick(event: MouseEvent): void {
    event.stopPropagation();
    // A drag that selects text ends in a click too.
    if (getSelection()?.isCollapsed === false && !event.shiftKey) return;
    show(asWhere(event.shiftKey ? not(filter!) : filter!));
  }
  return (
    <button
      type="button"
      class={`value of-${value === null ? "null" : typeof value}`}
      tabIndex={isTabStop ? 0 : -1}
      title="Filter by this. With Shift, leave it out"
      onClick={onClick}
    >
      {text}
    </button>
  );
}

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;

function rowsOf(value: unknown, path: string[]): VNode[] {
  const filter = isScalar(value) ? filterFor(path, value) : undefined, field = path.join(".");
  const row = (content: VNode | VNode[]): VNode[] => [
    <div key={JSON.stringify(path)}>
      <dt>
        <span class="dim">{path.slice(0, -1).map((step) => `${inline(step)}.`)}</span>
        <wbr />
        {inline(path.at(-1))}
        {filter && (
          <button
            type="button"
            class="link more"
            title="Show as a column"
            onClick={() => show(["tab", "events"], ["column", field])}
          >
            +
          </button>
        )}
      </dt>
      <dd>{content}</dd>
    </div>,
  ];
  if (isScalar(value)) return row(<Value value={value} filter={filter} isTabStop />);
  const entries = Object.entries(value as object);
  if (!entries.length) return row(<span class="dim">{JSON.stringify(value)}</span>);
  if (!Array.isArray(value) || !value.every(isScalar)) {
    return entries.flatMap(([name, member]) => rowsOf(member, [...path, name]));
  }
  return row(
    value.map((item, index) => (
      <Value
        key={index}
        value={item}
        filter={filterFor(path, item) && compare(`${field}[]`, "=", `${item}`)}
        isTabStop
      />
    )),
  );
}

/** Every value of an object, a row each, by its dotted path. */
export function Fields({ of }: { of: object }): VNode {
  const members = Object.entries(of).filter(([, value]) => value !== undefined);
  return <dl class="members">{members.flatMap(([name, value]) => rowsOf(value, [name]))}</dl>;
}
