import type { Json } from "./json.ts";

const WIDTH = 160;

/** Escapes whatever a terminal would act on or hide: controls, direction marks and lone surrogates. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu,
    (character) => character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`).join(""),
  );
}

/** Shortens a text to the part around `focus`, and makes it safe to print. */
export function excerpt(text: string, focus = 0): string {
  if (text.length <= WIDTH) return printable(text);
  const start = Math.max(0, Math.min(focus - WIDTH / 2, text.length - WIDTH));
  const part = printable(text.slice(start, start + WIDTH));
  return `${start > 0 ? "…" : ""}${part}${start + WIDTH < text.length ? "…" : ""} (${text.length} characters)`;
}

/** Shows a value as short JSON. */
export function show(value: Json | undefined): string {
  return value === undefined ? "nothing" : excerpt(JSON.stringify(value));
}

/** Shows two values, shortened around the place where they part, so that the difference stays in sight. */
export function showPair(left: Json | undefined, right: Json | undefined): [string, string] {
  if (left === undefined || right === undefined) return [show(left), show(right)];
  const [a, b] = [JSON.stringify(left), JSON.stringify(right)];
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  return [excerpt(a, shared), excerpt(b, shared)];
}

/** Shows a dotted path. */
export function showPath(path: string): string {
  return path === "" ? "(root)" : excerpt(path);
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
