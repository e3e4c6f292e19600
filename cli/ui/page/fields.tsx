import type { VNode } from "preact";
import { filterFor, filterForItem } from "./conditions.ts";
import { block, inline } from "./text.ts";
import { type Filter, show } from "./view.ts";

interface ValueProps {
  path: string[];
  value: unknown;
  /** What a click filters by, if not by the value at that path. */
  filter?: Filter;
  isTabStop?: boolean;
}

/** A value that filters by itself when it is clicked, and with Shift by its absence. */
export function Value({ path, value, filter = filterFor(path, value), isTabStop }: ValueProps): VNode {
  const text = value === "" ? '""' : block(value);
  if (!filter) return <span class="dim">{text}</span>;
  function onClick(event: MouseEvent): void {
    event.stopPropagation();
    // A drag that selects text ends in a click too.
    if (getSelection()?.isCollapsed === false && !event.shiftKey) return;
    show(event.shiftKey && filterFor(path, value, false) || filter!);
  }
  return (
    <button
      type="button"
      class={`value ${typeof value}`}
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
  const row = (content: VNode | VNode[]): VNode[] => [
    <div key={JSON.stringify(path)}>
      <dt>
        <span class="dim">{path.slice(0, -1).map((step) => `${inline(step)}.`)}</span>
        {inline(path.at(-1))}
      </dt>
      <dd>{content}</dd>
    </div>,
  ];
  if (isScalar(value)) return row(<Value path={path} value={value} isTabStop />);
  const entries = Object.entries(value as object);
  if (!entries.length) return row(<span class="dim">{JSON.stringify(value)}</span>);
  if (!Array.isArray(value) || !value.every(isScalar)) {
    return entries.flatMap(([name, member]) => rowsOf(member, [...path, name]));
  }
  return row(value.map((item, index) => {
    const at = [...path, `${index}`];
    const filter = filterFor(at, item) && filterForItem(path.join("."), item);
    return <Value key={index} path={at} value={item} filter={filter} isTabStop />;
  }));
}

/** Every value of an object, a row each, by its dotted path. */
export function Fields({ of }: { of: object }): VNode {
  const members = Object.entries(of).filter(([, value]) => value !== undefined);
  return <dl class="fields">{members.flatMap(([name, value]) => rowsOf(value, [name]))}</dl>;
}
