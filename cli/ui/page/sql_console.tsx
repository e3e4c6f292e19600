import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Answers } from "../answers.ts";
import { useAnswer } from "./ask.ts";
import { Answered } from "./notice.tsx";
import { inline } from "./text.ts";

/** Outlasts the tab, so that a look at another loses nothing. */
let draft = "SELECT service, http.route, count(*) AS events\nFROM events GROUP BY ALL ORDER BY events DESC";

function Rows({ columns, rows, isCut, notes }: Answers["query"]): VNode {
  const classOf = (column: number): string => rows.some((row) => typeof row[column] === "number") ? "number" : "";
  return (
    <>
      <table class="result">
        <thead>
          <tr>{columns.map((name, column) => <th key={name} class={classOf(column)}>{inline(name)}</th>)}</tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {row.map((cell, column) => (
                <td key={column} class={classOf(column)}>
                  {inline(typeof cell === "string" || cell === null ? cell : JSON.stringify(cell))}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <footer>
        {[`${isCut ? "The first " : ""}${rows.length} row${rows.length === 1 ? "" : "s"}`, ...notes].join("; ")}
      </footer>
    </>
  );
}

function Result({ parameters }: { parameters: string }): VNode {
  return <Answered asked={useAnswer("query", parameters, 0)}>{(table) => <Rows {...table} />}</Answered>;
}

/** Read-only SQL over the events that pass the filters. It runs only when asked to, and so is not in the URL. */
export function SqlConsole({ filters }: { filters: string }): VNode {
  const [asked, setAsked] = useState("");
  const run = (): void => setAsked(`${new URLSearchParams({ sql: draft, run: `${Date.now()}` })}`);
  return (
    <>
      <div class="toolbar sql">
        <textarea
          aria-label="SQL"
          spellcheck={false}
          defaultValue={draft}
          onInput={(event) => draft = event.currentTarget.value}
          onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) =>
            key === "Escape" ? currentTarget.blur() : key === "Enter" && (ctrlKey || metaKey) && run()}
        />
        <button type="button" class="button" title="Ctrl+Enter" onClick={run}>Run</button>
      </div>
      {asked && <Result parameters={`${filters}&${asked}`} />}
    </>
  );
}
