import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { quoted } from "../../filter/text.ts";
import { parseTime } from "../../input/spellings.ts";
import { Choice } from "./choice.tsx";
import { Completer } from "./completer.tsx";
import { typedFilters, withZone } from "./conditions.ts";
import { inline } from "./text.ts";
import { timeText } from "./time.ts";
import { clearFilters, filtersOf, remove, type Setting, show } from "./view.ts";

const RANGES = [["", "All time"], ...["5m", "15m", "1h", "6h", "24h", "7d"].map((age) => [age, `Last ${age}`])];
const LEVELS = [["", "All levels"], ...["info", "warn", "error"].map((level) => [level, `${level} and above`])];
const FAILURES_ONLY: Setting = ["where", "is:failed"];

/** A filter as it could be typed. */
function termOf([name, value]: Setting): string {
  if (name === "where") return value;
  if (name === "grep") return JSON.stringify(value);
  return `${name}${name === "level" ? ">=" : "="}${name === "route" || name === "path" ? quoted(value) : value}`;
}

function Chip({ filter, edit }: { filter: Setting; edit(text: string): void }): VNode {
  const [name, value] = filter, ms = /^(since|until)$/.test(name) ? parseTime(value) : undefined;
  const label = ms === undefined ? termOf(filter) : `${name} ${timeText(ms)}`;
  return (
    <span class="chip">
      <button
        type="button"
        title={`Edit ${inline(label, 1000)}`}
        onClick={() => (remove(filter), edit(termOf(filter)))}
      >
        {inline(label, 200)}
      </button>
      <button type="button" aria-label={`Remove ${inline(label, 60)}`} onClick={() => remove(filter)}>×</button>
    </span>
  );
}

export function FilterBar({ view, latest }: { view: URLSearchParams; latest?: number | null }): VNode {
  const [text, setText] = useState("");
  const filters = filtersOf(view), isFailuresOnly = view.has(...FAILURES_ONLY);
  const range = `${view.get("since") ?? ""}${view.get("until") ? ` ${view.get("until")}` : ""}`;
  const hasControl = ([name, value]: Setting): boolean =>
    (name === "level" ? LEVELS : name === "since" && value === range ? RANGES : name === "where" ? [["is:failed"]] : [])
      .some(([each]) => each === value);
  const chips = filters.filter((filter) => !hasControl(filter));

  function edit(term: string): void {
    setText(`${text} ${term}`.trim());
    document.getElementById("filter")!.focus();
  }

  function onSubmit(typed: string): void {
    if (typed) show(...typedFilters(withZone(typed, latest)));
    setText("");
  }

  return (
    <search>
      <Choice label="Time" value={range} choices={RANGES} choose={(age) => show(["since", age], ["until", ""])} />
      <Choice label="Level" value={view.get("level") ?? ""} choices={LEVELS} choose={(to) => show(["level", to])} />
      <button
        type="button"
        class="button"
        aria-pressed={isFailuresOnly}
        onClick={() => (isFailuresOnly ? remove : show)(FAILURES_ONLY)}
      >
        Failures only
      </button>
      <div class="filters input">
        {chips.map((filter) => <Chip key={`${filter}`} filter={filter} edit={edit} />)}
        <Completer
          id="filter"
          label="Add a filter"
          placeholder={chips.length ? "" : "user.plan=pro   status>=500   since=17:30   or any text"}
          onEmptyBackspace={() => chips.length && remove(chips.at(-1)!)}
          {...{ text, setText, onSubmit }}
        />
        {filters.length > 0 ? <button type="button" class="link" onClick={clearFilters}>Clear</button> : <kbd>/</kbd>}
      </div>
    </search>
  );
}
