/**
 * What the page shows, all of which is kept in the URL: the filters, the tab with its settings, and the opened event.
 *
 * @module
 */
import { useEffect, useState } from "preact/hooks";
import { FILTER_NAMES } from "../../filter/flags.ts";

const FILTERS: string[] = FILTER_NAMES;
/** These can be there several times. */
const REPEATED = ["where", "column"];
/** These mean something else in each tab. */
const OF_A_TAB = ["sort", "order", "limit", "find"];

/** A parameter of the URL. An empty value stands for its absence. */
export type Setting = [name: string, value: string];

export const currentView = (): URLSearchParams => new URLSearchParams(location.search);

export function useView(): URLSearchParams {
  const [, setSearch] = useState(location.search);
  useEffect(() => {
    const update = (): void => setSearch(location.search);
    addEventListener("popstate", update);
    return () => removeEventListener("popstate", update);
  }, []);
  return currentView();
}

export function filtersOf(view: URLSearchParams): Setting[] {
  return [...view].filter(([name]) => FILTERS.includes(name));
}

/** The parameters of a question: the page's filters, changed by some settings. */
export function asking(...settings: Setting[]): string {
  return `${changed(new URLSearchParams(filtersOf(currentView())), settings)}`;
}

function changed(view: URLSearchParams, settings: Setting[]): URLSearchParams {
  for (const [name, value] of settings) {
    if (!value) view.delete(name);
    else if (![...REPEATED, "field"].includes(name)) view.set(name, value);
    else if (!view.has(name, value)) view.append(name, value);
  }
  return view;
}

function viewWith(settings: Setting[]): URLSearchParams {
  const view = currentView();
  if (settings.some(([name]) => name === "tab")) { for (const name of OF_A_TAB) view.delete(name); }
  if (settings.some(([name]) => FILTERS.includes(name))) view.delete("limit");
  return changed(view, settings);
}

const addressOf = (view: URLSearchParams): string => view.size ? `?${view}` : location.pathname;

/** The address that `show` would go to. */
export const hrefOf = (...settings: Setting[]): string => addressOf(viewWith(settings));

function go(view: URLSearchParams, how: "pushState" | "replaceState" = "pushState"): void {
  if (`${view}` === `${currentView()}`) return;
  history[how](null, "", addressOf(view));
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Changes the view, as one step in the browser's history. A `where` joins the others. */
export const show = (...settings: Setting[]): void => go(viewWith(settings));

/** The same without a step of its own. */
export const showInstead = (...settings: Setting[]): void => go(viewWith(settings), "replaceState");

export function remove([name, value]: Setting): void {
  const view = currentView();
  view.delete(name, value);
  go(view);
}

export function clearFilters(): void {
  show(...FILTERS.map((name): Setting => [name, ""]));
}
