/**
 * All that the server asks of the events. It runs in a process of its own: see `lane.ts`.
 *
 * @module
 */
import type { Answered, Asked } from "../catalog/asked.ts";
import { prepared } from "../catalog/context.ts";
import { type AnyQuestion, QUESTIONS } from "../catalog/mod.ts";
import type { Confined } from "../catalog/query.ts";
import type { Context } from "../catalog/question.ts";
import { type FilterFlags, filterOf } from "../filter/flags.ts";
import { latestLines } from "../questions/latest.ts";
import { ClickhouseStore } from "../store/clickhouse_store.ts";
import { answersFrom } from "../ui/answers.ts";
import type { Handlers } from "../ui/server.ts";
import { clickhouseSource, folderSource, type Source } from "../ui/source.ts";
import { type Look, lookForTrouble, type Memory, type Watch } from "./alerts/trouble.ts";

/** Where a server's events are. */
export interface Location {
  folder: string;
  clickhouse?: { url: string; table: string };
}

export interface Jobs {
  /** Gives `null` for a name that the page has no answer by. */
  page(name: string, search: string): Promise<unknown>;
  ask(asked: Asked): Promise<Answered>;
  latest(filters: FilterFlags, count: number): Promise<{ lines: string[]; notes: string[] }>;
  watch(memory: Memory | null, watch: Watch): Promise<Look>;
}

export const clickhouseAt = ({ url, table }: NonNullable<Location["clickhouse"]>): ClickhouseStore =>
  new ClickhouseStore(url, table, "--store");

export function sourceAt({ folder, clickhouse }: Location): Source {
  return clickhouse ? clickhouseSource(clickhouseAt(clickhouse)) : folderSource(folder);
}

export function jobsAt(location: Location): Jobs {
  const source = sourceAt(location), handlers: Handlers = answersFrom(source);
  async function contextFor(filters: FilterFlags, notes: string[]): Promise<Context<Confined>> {
    const [store, filter] = [await source.store, filterOf(filters)];
    return await prepared({ store, filter, omissions: source.omissions, note: (text) => notes.push(text) });
  }
  return {
    // A job is cancelled by ending its process, so this signal never aborts.
    page: async (name, search) =>
      Object.hasOwn(handlers, name)
        ? await handlers[name](new URLSearchParams(search), new AbortController().signal)
        : null,
    async ask({ question, filters, given }) {
      const notes: string[] = [], context = await contextFor(filters, notes);
      return { answer: await (QUESTIONS[question] as AnyQuestion).ask(context, given as never), notes };
    },
    async latest(filters, count) {
      const notes = location.clickhouse ? ["new events are shown only if they are sent to this server"] : [];
      const { store, filter } = await contextFor(filters, notes);
      return { lines: await latestLines(store, filter, count), notes };
    },
    watch: async (memory, watch) => await lookForTrouble(await source.store, memory, watch, Date.now()),
  };
}
