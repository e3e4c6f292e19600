import type { VNode } from "preact";
import { typedFilter } from "./conditions.ts";
import { inline, localTime } from "./text.ts";
import { clearFilters, type Filter, filtersOf, removeFilter, show } from "./view.ts";

const RANGES = [["", "All time"], ...["5m", "15m", "1h", "6h", "24h", "7d"].map((age) => [age, `Last ${age}`])];
const LEVELS = [["", "All levels"], ...["info", "warn", "error"].map((level) => [level, `${level} and above`])];

function Choice({ label, value, choices, choose }: {
  label: string;
  value: string;
  choices: string[][];
  choose(value: string): void;
}): VNode {
  return (
    <select aria-label={label} value={value} onChange={(event) => choose(event.currentTarget.value)}>
      {choices.map(([choice, words]) => <option key={choice} value={choice}>{words}</option>)}
      {!choices.some(([choice]) => choice === value) && <option value={value}>Custom</option>}
    </select>
  );
}

function labelOf([name, value]: Filter): string {
  if (name === "where") return value;
  if (name === "grep") return `“${value}”`;
  return /^(since|until)$/.test(name)
    ? `${name} ${/T.*Z$/.test(value) ? localTime(value) : value}`
    : `${name}=${value}`;
}

export function FilterBar({ view }: { view: URLSearchParams }): VNode {
  const filters = filtersOf(view);
  const range = `${view.get("since") ?? ""}${view.get("until") ?? ""}`;
  const isChosen = ([name, value]: Filter): boolean =>
    (name === "level" ? LEVELS : name === "since" && value === range ? RANGES : []).some(([each]) => each === value);
  const chips = filters.filter((filter) => !isChosen(filter));

  function onKeyDown({ key, currentTarget }: KeyboardEvent): void {
    const input = currentTarget as HTMLInputElement;
    if (key === "Escape") input.blur();
    else if (key === "Backspace" && !input.value && chips.length) removeFilter(chips.at(-1)!);
    else if (key === "Enter" && input.value.trim()) {
      show(typedFilter(input.value.trim()));
      input.value = "";
    }
  }

  return (
    <search>
      <Choice label="Time" value={range} choices={RANGES} choose={(age) => show(["since", age], ["until", ""])} />
      <Choice label="Level" value={view.get("level") ?? ""} choices={LEVELS} choose={(to) => show(["level", to])} />
      <div class="filters">
        {chips.map((filter) => (
          <button
            key={`${filter}`}
            type="button"
            class="chip"
            title="Remove"
            onClick={() => removeFilter(filter)}
          >
            {inline(labelOf(filter), 60)}
          </button>
        ))}
        <input
          id="filter"
          aria-label="Add a filter"
          autocomplete="off"
          spellcheck={false}
          placeholder={chips.length ? "" : "user.plan=pro   status=5xx   duration_ms>500   or any text"}
          onKeyDown={onKeyDown}
        />
        {filters.length > 0 ? <button type="button" class="link" onClick={clearFilters}>Clear</button> : <kbd>/</kbd>}
      </div>
    </search>
  );
}
