/**
 * Puts a store's folder in order, whatever moment its last writer died in.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { isStore, STORE_MANIFEST } from "../input/sources.ts";
import { counted } from "../render/quantities.ts";
import { UserError } from "../user_error.ts";
import { replaceFile } from "./durable.ts";
import { framesIn, type Note } from "./frames.ts";
import type { Sealed } from "./journal.ts";
import { LOCK } from "./lock.ts";
import {
  DRAFTS,
  JOURNALS,
  journalsIn,
  type Manifest,
  PARTS,
  pathOfJournal,
  pathOfPart,
  readManifest,
  writeManifest,
} from "./manifest.ts";

export interface Recovered {
  manifest: Manifest;
  sealed: Sealed[];
  /** Those of the batches in the journals, in order. */
  notes: Note[];
  /** The events of the last batches, if they may not have reached the drains. */
  notPassedOn: Buffer[];
}

const PART_NAME = "*/{ok,failed}-*.parquet";

/** Makes the folder if there is none. One that holds anything else is refused, since a store removes stray files. */
export function claimFolder(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const other = readdirSync(folder).find((name) => ![LOCK, `${STORE_MANIFEST}.new`, "lost+found"].includes(name));
  if (other && !isStore(folder)) {
    throw new UserError(`${folder} holds ${other} and is no store of wide's. Name a new or empty folder with --data`);
  }
}

async function manifestOf(folder: string, isSpool: boolean, warn: (text: string) => void): Promise<Manifest> {
  if (!isStore(folder)) await writeManifest(folder, { journal: 0, parts: [], bookmarks: [], isSpool });
  const manifest = readManifest(folder);
  if (manifest.isSpool !== isSpool) {
    const [kind, advice] = isSpool ? ["a store", "leave out"] : ["the spool of a server on ClickHouse", "add"];
    throw new UserError(`${folder} is ${kind}. Name another folder with --data, or ${advice} --store`);
  }
  const missing = manifest.parts.filter((part) => !existsSync(pathOfPart(folder, part)));
  if (!missing.length) return manifest;
  for (const part of missing) warn(`${pathOfPart(folder, part)} is gone, and with it ${counted(part.events, "event")}`);
  manifest.parts = manifest.parts.filter((part) => !missing.includes(part));
  await writeManifest(folder, manifest);
  return manifest;
}

/** Removes what was written and never listed, and what was taken off the list and never removed. */
function removeStrays(folder: string, { parts, journal }: Manifest): void {
  rmSync(join(folder, DRAFTS), { recursive: true, force: true });
  rmSync(join(folder, `${STORE_MANIFEST}.new`), { force: true });
  for (const name of [DRAFTS, PARTS, JOURNALS]) mkdirSync(join(folder, name), { recursive: true });
  const listed = new Set(parts.map(({ period, name }) => `${period}/${name}`));
  for (const path of globSync(PART_NAME, { cwd: join(folder, PARTS) })) {
    if (!listed.has(path)) rmSync(join(folder, PARTS, path));
  }
  for (const number of journalsIn(folder)) if (number <= journal) rmSync(pathOfJournal(folder, number));
}

/** Reads a journal, and leaves only its whole frames in it. */
export async function mendJournal(
  path: string,
  warn: (text: string) => void,
): Promise<{ bytes: number; frames: { events: Buffer; note: Note }[] }> {
  const content = readFileSync(path), frames = [...framesIn(content)];
  const bytes = frames.reduce((sum, { start, end }) => sum + end - start, 0);
  if (bytes === content.length) return { bytes, frames };
  // What a crash tears has no closing line, and was never acknowledged. Anything else may have been.
  if (bytes < (frames.at(-1)?.end ?? 0) || /\n\[.*\n/s.test(content.toString("latin1", bytes))) {
    copyFileSync(path, `${path}.damaged`);
    warn(`${content.length - bytes} bytes of ${path} are damaged and were left out. Its copy ends in .damaged`);
  }
  await replaceFile(path, Buffer.concat(frames.map(({ start, end }) => content.subarray(start, end))));
  return { bytes, frames };
}

/** The caller must hold the lock. */
export async function recover(folder: string, isSpool: boolean, warn: (text: string) => void): Promise<Recovered> {
  const manifest = await manifestOf(folder, isSpool, warn);
  removeStrays(folder, manifest);
  if (!existsSync(join(folder, ".gitignore"))) writeFileSync(join(folder, ".gitignore"), "*\n");
  const recovered: Recovered = { manifest, sealed: [], notes: [], notPassedOn: [] };
  for (const number of journalsIn(folder)) {
    const { bytes, frames } = await mendJournal(pathOfJournal(folder, number), warn);
    recovered.sealed.push({ number, bytes });
    for (const { note } of frames) recovered.notes.push(note);
    const last = frames.slice(frames.findLastIndex(({ note }) => note.isPassedOn) + 1);
    recovered.notPassedOn.push(...last.map(({ events }) => events));
  }
  return recovered;
}
