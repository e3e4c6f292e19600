import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { csvLine, tsvLine } from "../../render/csv.ts";
import { count, counted } from "../../render/quantities.ts";
import { MOST_EXPORTED } from "../sizes.ts";
import { sentence } from "./text.ts";

/** Gives all rows of a table, the heading first. */
export type WholeTable = () => Promise<unknown[][]>;

/** What a `WholeTable` throws rather than give a part. */
export const tooLarge = (): Error =>
  new Error(`this table has over ${count(MOST_EXPORTED)} rows. Narrow it, or use wide query --csv`);

/** A browser lets a page copy only during a click, so the text is promised before it is there. */
export async function copy(text: Promise<string>): Promise<void> {
  if (!navigator.clipboard) throw new Error("a browser lets a page copy only over HTTPS or from localhost");
  const blob = text.then((whole) => new Blob([whole], { type: "text/plain" }));
  await Promise.all([text, navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })])]);
}

async function save(text: Promise<string>, name: string): Promise<void> {
  const href = URL.createObjectURL(new Blob([await text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `wide-${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Copy and CSV, for all rows of a table and not only those that are shown. */
export function Exports({ name, load }: { name: string; load: WholeTable }): VNode {
  const [status, setStatus] = useState<{ words: string; isBad?: boolean }>();
  useEffect(() => setStatus(undefined), [location.search]);
  function deliver(verb: string, lineOf: typeof csvLine, send: typeof save): void {
    setStatus({ words: "Reading…" });
    const rows = load();
    send(rows.then((all) => `${all.map((row) => lineOf(row)).join("\n")}\n`), name).then(
      async () => setStatus({ words: `${verb} ${counted((await rows).length - 1, "row")}` }),
      (error: Error) => setStatus({ words: sentence(error.message), isBad: true }),
    );
  }
  return (
    <span class="exports">
      <span role="status" class={status?.isBad ? "bad" : "dim"}>{status?.words}</span>
      <button type="button" class="link" onClick={() => deliver("Copied", tsvLine, copy)}>Copy</button>
      <button type="button" class="link" onClick={() => deliver("Saved", csvLine, save)}>CSV</button>
    </span>
  );
}
