/**
 * A question is declared once. The command makes its flags of the declaration, MCP its tool, and the page its route.
 *
 * @module
 */
import type { Filter } from "../filter/tree.ts";
import type { Omissions } from "../input/omissions.ts";
import type { Answerer } from "../store/store.ts";

/** What a parameter of each kind holds. A duration is in milliseconds, and a list is typed with commas. */
interface Kinds {
  text: string;
  list: string[];
  count: number;
  duration: number;
  switch: boolean;
}

export interface Parameter {
  kind: keyof Kinds;
  description: string;
  /** As commander spells it. A parameter with none is a word of the command line. */
  flag?: string;
  isRequired?: boolean;
  /** What the items of a list can be. */
  choices?: readonly string[];
  /** For a duration that may be typed as a bare number. */
  bareUnit?: "ms";
  /** For a count. */
  least?: number;
  usual?: number;
  /** An agent has less room than a terminal. */
  usualForTools?: number;
}

export type Parameters = Record<string, Parameter>;

/** The values of some parameters. */
export type Given<Declared extends Parameters> = {
  [Name in keyof Declared]: Declared[Name] extends { isRequired: true } | { usual: number }
    ? Kinds[Declared[Name]["kind"]]
    : Kinds[Declared[Name]["kind"]] | undefined;
};

/** What a question is asked of. */
export interface Context<Store = Answerer> {
  store: Store;
  /** What the filters that every question takes ask for. */
  filter: Filter;
  /** What the reading of the files has seen, so far. */
  omissions: Omissions;
  /** Tells the user something about the answer. */
  note(text: string): void;
  /** Aborts once nobody waits for the answer. */
  signal?: AbortSignal;
}

export interface Question<Declared extends Parameters = Parameters, Answer extends object = object, Store = Answerer> {
  /** For `--help`. */
  summary: string;
  /** For an agent that chooses a tool. */
  advice: string;
  parameters: Declared;
  ask(context: Context<Store>, given: Given<Declared>): Promise<Answer>;
  /** The answer for a person. */
  lines(answer: Answer, given: Given<Declared>): string[];
  /** The answer as a table, the heading first. */
  table(answer: Answer): unknown[][];
  /** The answer for an agent: no longer than `limit`, and without what only a chart needs. */
  brief(answer: Answer, given: Given<Declared>): object;
  /** Whether the command's exit status is 1. */
  fails?(answer: Answer, given: Given<Declared>): boolean;
}

/** Gives a declaration its types. */
export function question<const Declared extends Parameters, Answer extends object>(
  declaration: Question<Declared, Answer>,
): Question<Declared, Answer> {
  return declaration;
}

export function limit(usual: number, usualForTools = usual) {
  return {
    kind: "count",
    flag: "-n, --limit <count>",
    description: "how many to show",
    least: 1,
    usual,
    usualForTools,
  } as const;
}

/** An answer with each of these lists cut to its first items, and a word in `cut` on the rest. */
export function firstOf<Answer extends object>(
  answer: Answer,
  most: number,
  ...lists: (keyof Answer & string)[]
): object {
  const long = lists.map((name) => [name, answer[name] as unknown[] | undefined] as const)
    .filter(([, items]) => items && items.length > most);
  const cut = long.map(([name, items]) => `${name}: the first ${most} of ${items!.length}. Raise limit, or filter`);
  return {
    ...cut.length && { cut },
    ...answer,
    ...Object.fromEntries(long.map(([name, items]) => [name, items!.slice(0, most)])),
  };
}

export const FILTERS = {
  since: {
    kind: "text",
    flag: "--since <time>",
    description: "from a time (2026-03-03T10:00Z) or an age (15m, 2h, 7d)",
  },
  until: { kind: "text", flag: "--until <time>", description: "up to a time or an age" },
  level: { kind: "text", flag: "--level <level>", description: "this level and above" },
  status: { kind: "text", flag: "--status <codes>", description: "such as 404, 5xx or 400-499,503" },
  service: { kind: "text", flag: "--service <names>", description: "any of these services, with commas" },
  path: { kind: "text", flag: "--path <glob>", description: "such as /api/**" },
  route: {
    kind: "text",
    flag: "--route <route>",
    description: 'as stats lists it, such as "GET /orders/:id" or /cart',
  },
  grep: { kind: "text", flag: "--grep <text>", description: "this text anywhere in the event, ignoring case" },
} as const satisfies Parameters;

/** Unlike a list, it is repeated and never split at commas. */
export const WHERE = {
  flag: "--where <condition>",
  description: `a filter, such as 'status>=500 user.plan=pro,team error.message~"timed out" -service=health ` +
    `has:cart.coupon', with = != < <= > >= ~ (contains), or, and brackets`,
};
