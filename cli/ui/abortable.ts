import type { Confined } from "../catalog/query.ts";
import type { Batch } from "../store/store.ts";

/** A store that starts no further query, and reads no further batch, once the browser has moved on. */
export function abortable(store: Confined, signal: AbortSignal | undefined): Confined {
  if (!signal) return store;
  async function* whileWanted(batches: AsyncIterable<Batch>): AsyncIterable<Batch> {
    for await (const batch of batches) {
      signal!.throwIfAborted();
      yield batch;
    }
  }
  const checked = (): Confined => (signal.throwIfAborted(), store);
  return {
    rows: (filter, query) => checked().rows(filter, query),
    scan: (filter, query, read, options) =>
      checked().scan(filter, query, (batches) => read(whileWanted(batches)), options),
    span: (filter) => checked().span(filter),
    query: (filter, sql, allowance) => checked().query(filter, sql, allowance),
  };
}
