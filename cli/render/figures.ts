import { type Color, paint } from "./terminal.ts";

export const count = (value: number): string => Math.round(value).toLocaleString("en");

export function percent(share: number): string {
  return `${(share * 100).toFixed(share === 0 || share >= 0.1 ? 0 : share < 0.001 ? 2 : 1)}%`;
}

export function duration(ms: number | null | undefined): string {
  if (ms === null || ms === undefined) return "–";
  if (ms >= 120_000) return ms >= 7_200_000 ? `${(ms / 3_600_000).toFixed(1)} h` : `${(ms / 60_000).toFixed(1)} min`;
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${Number(ms.toFixed(ms < 10 ? 2 : 0))} ms`;
}

/** A time to the second, in UTC. */
export function moment(timestamp: string | null | undefined): string {
  return timestamp ? `${timestamp.slice(0, 19).replace("T", " ")}Z` : "–";
}

export function shorten(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}

/** A chart of one line. */
export function sparkline(values: number[]): string {
  const most = Math.max(...values);
  return values.map((value) => value ? "▁▂▃▄▅▆▇█"[Math.ceil(value / most * 8) - 1] : " ").join("");
}

/** A cell's text, and its colour. */
export type Cell = string | [text: string, color: Color | undefined];

/** Lines with aligned columns. A heading that ends in `>` has its column aligned to the right. */
export function table(head: string[], rows: Cell[][]): string[] {
  const grid = [head.map((title): Cell => [title.replace(/>$/, ""), "dim"]), ...rows]
    .map((cells) => cells.map((cell) => typeof cell === "string" ? [cell, undefined] as const : cell));
  const lengthOf = (text: string): number => Array.from(paint(text)).length;
  const widths = head.map((_title, column) =>
    grid.reduce((most, cells) => Math.max(most, lengthOf(cells[column][0])), 0)
  );
  return grid.map((cells) =>
    cells.map(([text, color], column) => {
      const padding = " ".repeat(widths[column] - lengthOf(text));
      return head[column].endsWith(">") ? padding + paint(text, color) : paint(text, color) + padding;
    }).join("  ").trimEnd()
  );
}
