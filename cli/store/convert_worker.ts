/**
 * A thread that converts blocks of a large input, each as if nothing came before it.
 *
 * @module
 */
import process from "node:process";
import { parentPort, workerData } from "node:worker_threads";
import { type Digest, EventReader } from "../input/event_reader.ts";
import type { Places } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { neededForColumns } from "../input/mapper.ts";
import { createSkimmer } from "../input/skimmer.ts";
import { type Batch, EventLines } from "./event_lines.ts";

/** What every thread is told at its start. */
export interface Settings {
  places: Places;
  isNarrow: boolean;
}

export interface Task {
  source: string;
  /** No typed array, since Deno would look through each of its bytes for a message port. */
  memory: ArrayBufferLike;
  length: number;
}

/** Nothing, if the block ends inside a record. */
export type Converted = (Batch & { digest: Digest }) | undefined;

const { places, isNarrow } = workerData as Settings;
// Bun parses JSON faster than it matches such expressions.
const parse = isNarrow && !process.versions.bun ? createSkimmer(neededForColumns(places)) : undefined;

parentPort!.on("message", ({ source, memory, length }: Task) => {
  const lines = new EventLines(isNarrow);
  const reader = new EventReader(source, { places, omissions: new Omissions(), onEvent: lines.add, parse });
  const digest = reader.digest(new Uint8Array(memory, 0, length));
  parentPort!.postMessage((digest && { ...lines.take(), digest }) satisfies Converted);
});
