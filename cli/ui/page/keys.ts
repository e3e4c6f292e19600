export const KEYS = [
  ["/", "filter"],
  ["j k", "next and previous row"],
  ["Enter", "open the row"],
  ["Esc", "close"],
  ["1 – 8", "tabs"],
  ["?", "these keys"],
  ["Drag", "ask why about a part of a chart"],
  ["Shift drag", "zoom in"],
  ["Shift click", "leave a value out"],
];

/** Moves the focus among the rows, and gives the row that has it then. */
export function moveFocus(by: number): HTMLElement | undefined {
  const rows = [...document.querySelectorAll<HTMLElement>("main [data-row]")];
  const current = document.activeElement?.closest<HTMLElement>("main [data-row]") ??
    rows.find((row) => row.ariaCurrent === "true");
  const row = rows[current ? rows.indexOf(current) + by : 0];
  row?.focus();
  return row;
}

/** What makes an element a row that the mouse and the keyboard can open. Only the first is a stop for Tab. */
export function asRow(index: number, key: string, open: () => void): object {
  return {
    "data-row": key,
    tabIndex: index ? -1 : 0,
    // A drag that selects text ends in a click too.
    onClick: () => getSelection()?.isCollapsed === false || open(),
    onKeyDown: (event: KeyboardEvent) => event.key === "Enter" && event.target === event.currentTarget && open(),
  };
}

export function isTyping({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return ctrlKey || metaKey || altKey || !!(target as Element).closest("input, textarea, select");
}
