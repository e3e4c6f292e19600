import { setTimeout } from "node:timers/promises";
import type { Confined } from "../catalog/query.ts";
import type { Inputs } from "../commands/inputs.ts";
import { Omissions } from "../input/omissions.ts";
import { expandNamed, nameOf } from "../input/sources.ts";
import { versionOf } from "../parquet_store/arrivals.ts";
import type { ClickhouseStore } from "../store/clickhouse_store.ts";
import { UserError } from "../user_error.ts";
import { type Overview, previewOf } from "./preview.ts";

export interface Status {
  /** What is being read, in words. */
  name: string;
  /** Changes when there may be new events. */
  version: number;
  isLoading: boolean;
  /** What was left out, or went wrong. */
  notes: string[];
}

/** Where the page's events come from. */
export interface Source {
  /** Settles once it holds all that was there at the start. */
  store: Promise<Confined>;
  omissions: Omissions;
  status(): Status;
  /** The unfiltered overview, while that can be had sooner than the store. */
  preview?(): Promise<Overview | undefined> | undefined;
}

const ASK_CLICKHOUSE_EVERY_MS = 10_000;
const DRAWING_MS = 400;

export async function openSource(inputs: Inputs): Promise<Source> {
  const { clickhouse } = inputs;
  if (clickhouse) return clickhouseSource(clickhouse);
  const folder = await inputs.storeFolder();
  if (!folder) return openFiles(await inputs.arguments(), inputs);
  const source = folderSource(folder);
  await source.store;
  return source;
}

/** It opens the store only once that is asked for. */
export function folderSource(folder: string): Source {
  let store: Promise<Confined> | undefined;
  return {
    get store(): Promise<Confined> {
      return store ??= import("../parquet_store/folder_store.ts").then(({ FolderStore }) => FolderStore.open(folder));
    },
    omissions: new Omissions(),
    status: () => ({ name: folder, version: versionOf(folder), isLoading: false, notes: [] }),
  };
}

export function clickhouseSource(clickhouse: ClickhouseStore): Source {
  return {
    store: Promise.resolve({
      rows: (...question) => clickhouse.rows(...question),
      scan: (filter, query, read) => clickhouse.scan(filter, query, read),
      span: (filter) => clickhouse.span(filter),
      query() {
        throw new UserError("SQL is not passed on to ClickHouse, where it could not be confined. Use wide query");
      },
    }),
    omissions: new Omissions(),
    status: () => ({
      name: "ClickHouse",
      version: Math.floor(Date.now() / ASK_CLICKHOUSE_EVERY_MS),
      isLoading: false,
      notes: [],
    }),
  };
}

function openFiles(args: string[], { places, omissions }: Inputs): Source {
  expandNamed(args);
  let version = (): number => 0;
  let isLoading = true;
  const faults: string[] = [];
  const preview = previewOf(args, places).catch(() => undefined);
  const store = preview.then(async (hasPreview) => {
    // Storing takes every core, and the browser needs one to draw the preview.
    if (hasPreview) await setTimeout(DRAWING_MS);
    const live = await (await import("../store/live_store.ts")).LiveStore.open(places);
    await new Promise<void>((resolve) =>
      live.read(args, omissions, resolve).catch((error) => {
        faults.push(`reading has stopped: ${error.message}`);
        resolve();
      })
    );
    version = () => live.version;
    isLoading = false;
    return live;
  });
  return {
    store,
    omissions,
    status: () => ({
      name: args.map(nameOf).join(", "),
      version: version(),
      isLoading,
      notes: [...faults, ...omissions.report()],
    }),
    preview: () => isLoading ? preview : undefined,
  };
}
