import { excerpt, showPath } from "./show.ts";

/** What `JSON.parse` forgives or hides in a text. */
export interface Spelling {
  /** Names that stand twice in one object. No line may have these. */
  duplicates: string[];
  /** White space, escapes and numbers that section 1 of the specification forbids in an event. */
  misspellings: string[];
}

/** An open container, and the member or item that is being read. */
type Frame = { names: Set<string>; step: string } | { names?: undefined; step: number };

const NUMBER = /-?\d[\d.eE+-]*/y;

/** Scans a text that is already known to be valid JSON. */
export function checkSpelling(text: string): Spelling {
  const spelling: Spelling = { duplicates: [], misspellings: [] };
  const frames: Frame[] = [];
  const here = (): string => showPath(frames.map((frame) => frame.step).join("."));
  let nameIsNext = false;
  let sawSpace = false;

  for (let at = 0; at < text.length;) {
    const character = text[at];
    const frame = frames.at(-1);
    if (character === '"') {
      const token = text.slice(at, endOfString(text, at));
      const value: string = JSON.parse(token);
      if (nameIsNext && frame?.names) {
        frame.step = value;
        if (frame.names.has(value)) spelling.duplicates.push(`${here()}: the name stands twice`);
        frame.names.add(value);
      }
      nameIsNext = false;
      const fault = stringFault(token, value);
      if (fault) spelling.misspellings.push(`${here()}: ${fault}`);
      at += token.length;
      continue;
    }
    NUMBER.lastIndex = at;
    const number = NUMBER.exec(text)?.[0];
    if (number) {
      const right = String(Number(number));
      if (number !== right) {
        spelling.misspellings.push(`${here()}: the number ${excerpt(number)} must be spelled ${right}`);
      }
      at += number.length;
      continue;
    }
    if (character === "{") {
      frames.push({ names: new Set(), step: "" });
      nameIsNext = true;
    } else if (character === "[") frames.push({ step: 0 });
    else if (character === "}" || character === "]") frames.pop();
    else if (character === "," && frame) {
      if (frame.names) nameIsNext = true;
      else frame.step++;
    } else if (character <= " " && !sawSpace) {
      sawSpace = true;
      spelling.misspellings.push(`white space between tokens (${JSON.stringify(character)} at character ${at + 1})`);
    }
    at++;
  }
  return spelling;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}

function stringFault(token: string, value: string): string | undefined {
  if (/\p{Cs}/u.test(value)) return "the string holds a lone surrogate";
  // An escaped surrogate pair is one character, so it is judged whole.
  for (const [escape] of token.matchAll(/\\u[dD][89abAB]..\\u....|\\u....|\\./g)) {
    const right = JSON.stringify(JSON.parse(`"${escape}"`)).slice(1, -1);
    // The specification leaves the case of the hex digits open.
    if (escape.toLowerCase() === right) continue;
    return `the escape ${escape} must be written as ${right.startsWith("\\") ? right : "the character itself"}`;
  }
  return undefined;
}
