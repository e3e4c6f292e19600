import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { count, counted } from "../../render/quantities.ts";
import type { Answers } from "../answers.ts";
import { ask, fresh, useAnswer } from "./ask.ts";
import { tooLarge } from "./exports.tsx";
import { Notice } from "./notice.tsx";
import type { Scene } from "./scene.ts";
import { type Column, Table } from "./table.tsx";
import { block, facts, inline, sentence } from "./text.ts";
import { asking, show } from "./view.ts";

const EXAMPLES = {
  "Traffic by route":
    "SELECT service, http.route, sum(weight) AS events\nFROM events GROUP BY ALL ORDER BY events DESC",
  "Failure rate": "SELECT service, sum(weight) AS requests,\n" +
    "  round(100 * sum(weight * (http.status >= 500)::INT) / sum(weight), 2) AS failed_percent\n" +
    "FROM events WHERE http.status IS NOT NULL GROUP BY ALL ORDER BY failed_percent DESC",
  "Mean duration by hour": "SELECT date_trunc('hour', timestamp) AS hour_utc,\n" +
    "  round(sum(weight * duration_ms) / sum(weight), 1) AS mean_ms\n" +
    "FROM events WHERE duration_ms IS NOT NULL GROUP BY ALL ORDER BY hour_utc",
  "Columns": "DESCRIBE events",
};

/** Outlasts the tab, so that a look at another loses nothing. `of` is the query of the URL that it began as. */
const draft = { of: "", text: EXAMPLES["Traffic by route"] };

function cellOf(value: unknown): VNode | string {
  if (value === null) return <i class="null">NULL</i>;
  return value === "" ? <span class="dim">""</span> : inline(typeof value === "string" ? value : JSON.stringify(value));
}

function Rows({ columns, rows, isCut, notes, question }: Answers["query"] & { question: string }): VNode {
  async function load(): Promise<unknown[][]> {
    const whole = isCut ? await ask("query", `${question}&whole`) : { columns, rows, isCut };
    if (whole.isCut) throw tooLarge();
    return [whole.columns, ...whole.rows];
  }
  const shown = columns.map((name, at): Column<unknown[]> => ({
    title: inline(name),
    sort: `${at + 1}`,
    class: rows.some((row) => typeof row[at] === "number") ? "number" : "",
    cell: (row) => cellOf(row[at]),
  }));
  return (
    <>
      {notes.map((note) => <p key={note} class="summary warn">{sentence(note)}</p>)}
      <Table
        name="result"
        caption={`${isCut ? "The first " : ""}${counted(rows.length, "row")}`}
        columns={shown}
        rows={rows}
        load={load}
      />
    </>
  );
}

/** An error, with the line and the place at which the database met it. */
function Mistake({ message, sql }: { message: string; sql: string }): VNode {
  const [, line, column] = /\(line (\d+), column (\d+)\)/.exec(message) ?? [];
  const text = sql.split("\n")[Number(line) - 1], at = Number(column) - 1;
  const end = at + (/^\w+/.exec(text?.slice(at) ?? "")?.[0].length ?? 1);
  return (
    <div class="mistake" role="alert">
      <p class="bad">{sentence(message)}</p>
      {text !== undefined && (
        <pre>{block(text.slice(0, at))}<mark>{block(text.slice(at, end)) || " "}</mark>{block(text.slice(end))}</pre>
      )}
    </div>
  );
}

/** Read-only SQL over the events that pass the filters. */
export function SqlConsole({ view, timeline }: Scene): VNode {
  const sql = view.get("sql") ?? "", editor = useRef<HTMLTextAreaElement>(null);
  const [runs, setRuns] = useState(0), [cancelled, cancel] = useState<string>();
  const question = `${asking(["sql", sql], ["sort", view.get("sort") ?? ""])}&run=${runs}`;
  const isWanted = !!sql && cancelled !== question;
  const asked = useAnswer("query", isWanted ? question : undefined, ""), answer = fresh(asked);
  const isRunning = isWanted && asked.isStale;
  useEffect(() => {
    if (sql && sql !== draft.of) Object.assign(draft, { of: sql, text: sql });
    editor.current!.value = draft.text;
  }, [sql]);

  function run(text: string): void {
    editor.current!.value = draft.text = text;
    setRuns(runs + 1);
    show(["sql", text.trimEnd()], ["sort", ""]);
  }
  const isSampled = timeline && timeline.total.count !== timeline.records;
  return (
    <>
      <div class="controls sql">
        <textarea
          ref={editor}
          class="input"
          aria-label="SQL"
          spellcheck={false}
          onInput={(event) => draft.text = event.currentTarget.value}
          onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) =>
            key === "Escape" ? currentTarget.blur() : key === "Enter" && (ctrlKey || metaKey) && run(draft.text)}
        />
        <div class="toolbar">
          <button type="button" class="button primary" title="Ctrl+Enter" onClick={() => run(draft.text)}>Run</button>
          {isRunning && <button type="button" class="button" onClick={() => cancel(question)}>Cancel</button>}
          <span class="dim">Examples:</span>
          {Object.entries(EXAMPLES).map(([name, text]) => (
            <button
              key={name}
              type="button"
              class="link accent"
              onClick={() => run(text)}
            >
              {name}
            </button>
          ))}
        </div>
        <p class={isSampled ? "warn" : "dim"}>
          {facts(
            isSampled
              ? `These events are sampled: ${count(timeline.records)} stand for about ${
                count(timeline.total.count)
              }. ` +
                "Count with sum(weight), or rates will be wrong"
              : "The table events has the events that pass the filters. Count with sum(weight), in case they are sampled",
            "Times in SQL are UTC",
          )}
        </p>
      </div>
      {isRunning
        ? <p class="notice waiting" role="status">Running…</p>
        : !isWanted
        ? sql && <Notice title="The query was cancelled" />
        : answer
        ? <Rows {...answer} question={question} />
        : <Mistake message={asked.error!} sql={view.has("sort") ? "" : sql} />}
    </>
  );
}
