import { shorten } from "../render/quantities.ts";

/** About 4,000 tokens. */
export const MOST_CHARACTERS = 16_000;

/** Ever tighter limits on the length of a text, and on the items of a list or the members of an object. */
const LIMITS = [[2000, 200], [500, 200], [500, 50], [200, 25], [200, 12], [100, 6], [60, 3], [60, 1]];
/** No limit leaves an object fewer members than this, which is more than an answer's own have. */
const LEAST_MEMBERS = 16;
const MOST_DEPTH = 12;
const MOST_LISTED = 8;

/** An answer as JSON that fits in an agent's context. What had to give way is listed in `cut`, which comes first. */
export function compact(answer: object): string {
  for (const [length, items] of LIMITS) {
    const cuts = new Map<string, string>();
    const trim = (value: unknown, path: string, depth: number): unknown => {
      if (typeof value === "string") {
        const short = shorten(value, length);
        if (short !== value) cuts.set(path, `cut to ${length} characters`);
        return short;
      }
      if (typeof value !== "object" || !value) return value;
      const entries = Object.entries(value);
      const most = depth > MOST_DEPTH ? 0 : Array.isArray(value) ? items : Math.max(items, LEAST_MEMBERS);
      if (entries.length > most) cuts.set(path, `the first ${most} of ${entries.length}`);
      if (Array.isArray(value)) return value.slice(0, most).map((item) => trim(item, `${path}[]`, depth + 1));
      return Object.fromEntries(
        entries.slice(0, most).map((
          [name, member],
        ) => [name, trim(member, path ? `${path}.${name}` : name, depth + 1)]),
      );
    };
    const trimmed = trim(answer, "", 0) as { cut?: string[] };
    const listed = [...cuts].map(([path, how]) => `${shorten(path, 80)}: ${how}`);
    const cut = [
      ...trimmed.cut ?? [],
      ...listed.slice(0, MOST_LISTED),
      ...listed.length > MOST_LISTED ? ["and more"] : [],
    ];
    const text = JSON.stringify(cut.length ? Object.assign({ cut }, trimmed, { cut }) : trimmed);
    if (text.length <= MOST_CHARACTERS) return text;
  }
  return JSON.stringify({
    cut: ["everything: the answer is too large. Use filters, or select single fields with query"],
  });
}
