/**
 * A thread that converts blocks of a large input, each as if nothing came before it.
 *
 * @module
 */
import { parentPort, workerData } from "node:worker_threads";
import { type Digest, EventReader } from "../input/event_reader.ts";
import type { Places } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { type Batch, EventLines } from "./event_lines.ts";

/** What every thread is told at its start. */
export interface Settings {
  places: Places;
  isNarrow: boolean;
}

export interface Task {
  source: string;
  block: Uint8Array;
}

/** Nothing, if the block ends inside a record. */
export type Converted = (Batch & { digest: Digest }) | undefined;

const { places, isNarrow } = workerData as Settings;

parentPort!.on("message", ({ source, block }: Task) => {
  const lines = new EventLines(isNarrow);
  const digest = new EventReader(source, { places, omissions: new Omissions(), onEvent: lines.add }).digest(block);
  parentPort!.postMessage((digest && { ...lines.take(), digest }) satisfies Converted);
});
