/**
 * From the flags that the commands share to what they read.
 *
 * @module
 */
import { askedOf, filtersIn } from "../catalog/asked.ts";
import { prepared } from "../catalog/context.ts";
import { type AnyQuestion, type Name, QUESTIONS } from "../catalog/mod.ts";
import type { Confined } from "../catalog/query.ts";
import type { Context } from "../catalog/question.ts";
import { type FilterFlags, filterOf } from "../filter/flags.ts";
import type { Filter } from "../filter/tree.ts";
import type { Places } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { defaultArguments, expand, isStore } from "../input/sources.ts";
import { tell } from "../render/terminal.ts";
import { ClickhouseStore } from "../store/clickhouse_store.ts";
import { LogFiles } from "../store/log_files.ts";
import type { Store } from "../store/store.ts";
import { UserError } from "../user_error.ts";
import type { FormatFlags } from "./input_flags.ts";
import { placesFor } from "./own_format.ts";
import { RemoteServer } from "./remote.ts";

/** The flags of every command that reads logs. */
export interface InputFlags extends FilterFlags, FormatFlags {
  json?: boolean;
  from?: string;
  table?: string;
}

/** What a command reads, and how. */
export class Inputs {
  readonly filter: Filter;
  readonly places: Places;
  readonly omissions: Omissions = new Omissions();
  readonly flags: InputFlags;
  /** What `--from` names, unless `server` finds one of wide's there. */
  readonly clickhouse: ClickhouseStore | undefined;
  readonly #notes: string[] = [];
  #args: string[];
  #server: Promise<RemoteServer | undefined> | undefined;

  /** @param service That of a record which names none, in place of its file's name. */
  constructor(args: string[], flags: InputFlags, service?: string) {
    this.#args = args;
    this.flags = flags;
    if (flags.from && args.length) throw new UserError("give files or --from, not both");
    this.clickhouse = flags.from ? new ClickhouseStore(flags.from, flags.table ?? "wide_events") : undefined;
    this.filter = filterOf(flags);
    this.places = { ...placesFor(flags), service };
  }

  /** The arguments, or what stands in for none. */
  async arguments(): Promise<string[]> {
    return this.#args.length ? this.#args : this.#args = await defaultArguments();
  }

  /** The `wide serve` that `--from` names, if it names one. */
  async server(): Promise<RemoteServer | undefined> {
    const { from, table } = this.flags;
    return from && !table ? await (this.#server ??= RemoteServer.at(from)) : undefined;
  }

  /** The store that is read instead of files, if there is one. */
  async storeFolder(): Promise<string | undefined> {
    const args = this.flags.from ? [] : await this.arguments();
    return args.length === 1 && isStore(args[0]) ? args[0] : undefined;
  }

  /** Asks a question of the catalog, wherever the events are. */
  async answer(name: Name, given: object): Promise<object> {
    const server = await this.server();
    if (!server) return await this.ask((context) => (QUESTIONS[name] as AnyQuestion).ask(context, given as never));
    const { answer, notes } = await server.ask(askedOf(name, { ...given, ...filtersIn(this.flags) }));
    this.#notes.push(...notes);
    this.reportOmissions();
    return answer;
  }

  async #open(): Promise<Store> {
    const folder = await this.storeFolder();
    if (folder) return await (await import("../parquet_store/folder_store.ts")).FolderStore.open(folder);
    const files = new LogFiles(expand(await this.arguments()), this.places, this.omissions);
    files.prepare();
    // Loading DuckDB takes longer than the commands that do without it.
    const { FileStore } = await import("../store/file_store.ts");
    return await FileStore.open(files);
  }

  /** Asks the files, a store's folder or ClickHouse, and then says what was left out. */
  async ask<Answer>(question: (context: Context<Confined>) => Promise<Answer>): Promise<Answer> {
    const store = this.clickhouse ?? await this.#open();
    try {
      const { filter, omissions } = this;
      return await question(await prepared({ store, filter, omissions, note: (text) => this.#notes.push(text) }));
    } finally {
      store.close();
      this.reportOmissions();
    }
  }

  /** What the user should know of the input and of the answer. */
  notes(): string[] {
    return [...this.omissions.report(), ...this.#notes];
  }

  reportOmissions(): void {
    for (const { source, formats } of this.flags.showFormats ? this.omissions.formats() : []) {
      tell(`${source} was read as ${formats.join(", ") || "no format"}`);
    }
    this.notes().forEach(tell);
  }
}
