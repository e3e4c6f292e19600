/**
 * A thread that converts blocks of a large input, each as if nothing came before it.
 *
 * @module
 */
import process from "node:process";
import { parentPort, workerData } from "node:worker_threads";
import { type Digest, EventReader } from "../input/event_reader.ts";
import type { Places } from "../input/field_names.ts";
import { Layouts } from "../input/layouts.ts";
import { Omissions } from "../input/omissions.ts";
import { type Batch, EventLines } from "./event_lines.ts";

/** What every thread is told at its start. */
export interface Settings {
  places: Places;
  isNarrow: boolean;
}

export interface Task {
  source: string;
  /** No typed array, as in a `Batch`. */
  memory: ArrayBufferLike;
  length: number;
}

/** Nothing, if the block ends inside a record. */
export type Converted = (Batch & { digest: Digest }) | undefined;

const { places, isNarrow } = workerData as Settings;
const lines = new EventLines(isNarrow);
// Bun parses JSON faster than it skims it.
const shortcut = isNarrow && !process.versions.bun
  ? { layouts: new Layouts(places), onColumns: lines.addColumns }
  : undefined;

parentPort!.on("message", ({ source, memory, length }: Task) => {
  const reader = new EventReader(source, { places, omissions: new Omissions(), onEvent: lines.add, shortcut });
  const digest = reader.digest(new Uint8Array(memory, 0, length));
  const batch = lines.take();
  parentPort!.postMessage((digest && { ...batch, digest }) satisfies Converted, [batch.memory]);
});
