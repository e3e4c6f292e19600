/**
 * Reads what the page asks from the parameters of its request.
 *
 * @module
 */
import type { AnyQuestion } from "../catalog/mod.ts";
import { valueOf, WrongValue } from "../catalog/values.ts";
import { FILTER_NAMES, filterOf } from "../filter/flags.ts";
import type { Filter } from "../filter/tree.ts";
import type { Sorting } from "../questions/list.ts";
import { UserError } from "../user_error.ts";
import { MOST_EVENTS, MOST_EXPORTED, MOST_ROWS, PAGE_OF_EVENTS } from "./sizes.ts";

export function filterIn(search: URLSearchParams): Filter {
  const given = FILTER_NAMES.filter((name) => search.get(name)).map((name) => [name, search.get(name)]);
  return filterOf({ ...Object.fromEntries(given), where: search.getAll("where") });
}

/** How many rows of a table to give: those that are shown, or with `whole` all that can be exported. */
export const rowsIn = (search: URLSearchParams): number => search.has("whole") ? MOST_EXPORTED : MOST_ROWS;

/** How many whole events to give. */
export function eventsIn(search: URLSearchParams): number {
  return Math.min(Math.max(Math.floor(Number(search.get("limit"))) || PAGE_OF_EVENTS, 1), MOST_EVENTS);
}

/** The values of a question's parameters. `limit` is the page's own, for its list of events. */
export function givenIn(search: URLSearchParams, { parameters }: Pick<AnyQuestion, "parameters">): never {
  const values = Object.entries(parameters).map(([name, parameter]) => {
    const text = search.get(name) ?? (parameter.isRequired ? "" : null);
    try {
      return [name, text === null ? undefined : valueOf(parameter, text)];
    } catch (error) {
      throw error instanceof WrongValue ? new UserError(`${name} must be ${error.message}`) : error;
    }
  });
  return { ...Object.fromEntries(values), limit: rowsIn(search) } as never;
}

/** `sort=count` is ascending, and `sort=-count` descending. */
export function sortingIn(search: URLSearchParams, usual: string): Sorting {
  const text = search.get("sort") || usual;
  return { name: text.replace(/^-/, ""), isDescending: text.startsWith("-") };
}

/** A field that must be in no array, because an event has to have one value of it. */
export function singleField(name: string): string {
  if (!name.includes("[]")) return name;
  throw new UserError(`${name} lies in an array, so events cannot be grouped, sorted or listed by it`);
}

/** All rows in the order of the member that `sort` names, if it names one. Those that lack it come last. */
export function sorted<Item extends object>(rows: Item[], search: URLSearchParams): Item[] {
  const { name, isDescending } = sortingIn(search, "");
  if (!name) return rows;
  const valueOf = (row: Item): string | number | undefined => row[name as keyof object] ?? undefined;
  const inOrder = (a: Item, b: Item): number => valueOf(a)! < valueOf(b)! ? -1 : Number(valueOf(a)! > valueOf(b)!);
  return [
    ...rows.filter((row) => valueOf(row) !== undefined).sort((a, b) => isDescending ? inOrder(b, a) : inOrder(a, b)),
    ...rows.filter((row) => valueOf(row) === undefined),
  ];
}
