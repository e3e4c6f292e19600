import { allOf, between, type Filter } from "../filter/tree.ts";
import type { Answerer } from "../store/store.ts";

/** The lines of the latest events, the oldest first. */
export async function latestLines(store: Answerer, filter: Filter, count: number): Promise<string[]> {
  if (!count) return [];
  // Finding their time first spares a store the unpacking of all other events.
  const times = await store.rows(filter, () => `SELECT ms FROM events ORDER BY ms DESC NULLS LAST LIMIT ${count}`);
  const since = between(times.at(-1)?.ms ?? undefined, undefined);
  const rows = await store.rows(
    allOf([filter, since]),
    () => `SELECT event FROM events ORDER BY ms DESC NULLS LAST, event DESC LIMIT ${count}`,
  );
  return rows.map(({ event }) => event).reverse();
}
