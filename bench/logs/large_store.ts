import { randomUUID } from "node:crypto";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { wideCommand } from "../../scripts/cli.ts";
import { succeed } from "../../scripts/suite.ts";
import { writeTraffic } from "../../test_support/traffic.ts";
import { SCRATCH } from "../section.ts";

/** The same events as NDJSON and as a store. */
export interface LargeStore {
  file: string;
  folder: string;
  /** The time of the last event, and the request id of one from the middle. */
  lastMs: number;
  id: string;
}

/** The logger writes so many, and they are repeated at later times and with new ids, which is ten times as quick. */
const WRITTEN = 250_000;
const EVERY_MS = 100;
const ENVELOPE = /^{"wide":1,"timestamp":"(.*?)"(.*?"request_id":)".*?"(.*)$/;

const made = new Map<number, Promise<LargeStore>>();

async function make(count: number): Promise<LargeStore> {
  const [pattern, file, folder] = ["pattern.jsonl", "events.jsonl", "store"].map((name) =>
    join(SCRATCH, `${count}_${name}`)
  );
  writeTraffic(pattern, Math.min(count, WRITTEN));
  const lines = readFileSync(pattern, "utf8").trimEnd().split("\n").map((line) => ENVELOPE.exec(line)!);
  rmSync(pattern);
  const start = Date.parse(lines[0][1]);
  let block = "", id = "";
  for (let index = 0; index < count; index++) {
    // Random, as a service's are. Ids that count up would make the store look a third smaller.
    const [, , middle, rest] = lines[index % lines.length], own = randomUUID();
    if (index === count >> 1) id = own;
    block += `{"wide":1,"timestamp":"${new Date(start + index * EVERY_MS).toISOString()}"${middle}"${own}"${rest}\n`;
    if (block.length < 2 ** 20 && index < count - 1) continue;
    appendFileSync(file, block);
    block = "";
  }
  await succeed(["node", wideCommand(), "import", file, "--data", folder]);
  return { file, folder, id, lastMs: start + (count - 1) * EVERY_MS };
}

/** A shop's requests, ten a second, of which 3% fail. Sections that ask for the same count share them. */
export function largeStore(count: number): Promise<LargeStore> {
  if (!made.has(count)) made.set(count, make(count));
  return made.get(count)!;
}
