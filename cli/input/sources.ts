/**
 * Which files the arguments stand for.
 *
 * @module
 */
import { accessSync, closeSync, constants, existsSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, dirname, join, relative, resolve } from "node:path";
import process from "node:process";
import { globSync, isDynamicPattern } from "tinyglobby";
import { DEFAULT_FOLDER } from "../../core/drains/files/log_files.ts";
import { UserError } from "../user_error.ts";

/** Stands for standard input. */
export const STDIN = "-";

const LOG_NAME =
  /(\.(jsonl|ndjson|json|log|clef|txt|out)|^(syslog|messages|(access|error)_log))([.-]\d[\d_-]*)?(\.gz|\.zst)?$/i;
/** Beside logs, these are more likely an application's data, or the same events again. */
const TABLE_NAME = /\.(csv|tsv|parquet)(\.gz|\.zst)?$|^events\.sqlite$/i;
/** Where `sqliteDrain` writes by default. */
const DEFAULT_DATABASE = join(dirname(DEFAULT_FOLDER), "events.sqlite");
/** Where `wide serve` keeps its store by default, and the file by which a store's folder is known. */
export const DEFAULT_STORE: string = join(dirname(DEFAULT_FOLDER), "store");
export const STORE_MANIFEST = "wide-store.json";
const SEARCH = { dot: true, ignore: ["**/node_modules", "**/.git"], expandDirectories: false };

/** Day by day, and `.2` before `.10`. */
function inOrder(paths: string[]): string[] {
  const key = (path: string): string => path.replace(/(\d{4}-\d\d-\d\d)\.jsonl$/, "$1.0.jsonl");
  return paths.sort((a, b) => key(a).localeCompare(key(b), "en", { numeric: true }));
}

export const isStore = (path: string): boolean => existsSync(join(path, STORE_MANIFEST));

function filesIn(folder: string): string[] {
  if (isStore(folder)) {
    throw new UserError(`${folder} is a store, which can be asked only by itself, and not read as log files`);
  }
  const all = globSync("**", { ...SEARCH, cwd: folder });
  // A store's journals look like logs, and hold only a part of its events.
  const stores = all.filter((path) => basename(path) === STORE_MANIFEST).map((path) => `${dirname(path)}/`);
  const found = all.filter((path) => !stores.some((store) => path.startsWith(store)));
  const named = (pattern: RegExp): string[] => found.filter((path) => pattern.test(basename(path)));
  const logs = named(LOG_NAME).filter((path) =>
    !/^(package|tsconfig|deno|composer)(-lock)?\.json$/.test(basename(path))
  );
  return inOrder((logs.length ? logs : named(TABLE_NAME)).map((path) => join(folder, path)));
}

/** The `.wide/logs` of this folder and of the apps below it, or else the nearest above it. */
function defaultFolders(): string[] {
  const below = globSync(`**/${DEFAULT_FOLDER}`, {
    ...SEARCH,
    onlyDirectories: true,
    deep: 5,
    followSymbolicLinks: false,
  });
  for (let folder = process.cwd(); !below.length && dirname(folder) !== folder; folder = dirname(folder)) {
    const candidate = join(dirname(folder), DEFAULT_FOLDER);
    if (existsSync(candidate)) return [relative(".", candidate)];
  }
  return below.sort();
}

/** Whether something is being piped in. Programs start others with an idle pipe, which must not be waited for. */
async function isPiped(mayBeIdle: boolean): Promise<boolean> {
  const status = fstatSync(0);
  if (status.isFile()) return status.size > 0;
  if (!status.isFIFO() && !status.isSocket()) return false;
  const hasData = await new Promise<boolean>((resolve) => {
    process.stdin.once("readable", () => resolve(process.stdin.readableLength > 0)).once("end", () => resolve(false));
    if (mayBeIdle && status.isSocket()) setTimeout(resolve, 300, false).unref();
  });
  if (!hasData) process.stdin.destroy();
  return hasData;
}

/** What no argument stands for: standard input if it is piped, else the project's logs. */
export async function defaultArguments(): Promise<string[]> {
  if (
    await isPiped(
      [DEFAULT_FOLDER, DEFAULT_DATABASE, DEFAULT_STORE].some(existsSync) ||
        (fstatSync(0).isSocket() && defaultFolders().length > 0),
    )
  ) {
    return [STDIN];
  }
  return projectLogs();
}

/** The folders that `fileDrain` writes to in this project, or else the file of `sqliteDrain`, or else its store. */
export function projectLogs(): string[] {
  const folders = defaultFolders();
  const other = existsSync(DEFAULT_DATABASE) ? DEFAULT_DATABASE : isStore(DEFAULT_STORE) && DEFAULT_STORE;
  if (other && !folders.some((folder) => filesIn(folder).length)) return [other];
  if (folders.length) return folders;
  throw new UserError(
    `there is no ${DEFAULT_FOLDER} here. Name a file, pipe logs in, or add fileDrain() to the application`,
  );
}

/** The files that arguments stand for now, each once. `mayBeEmpty` lets a folder or glob be filled later. */
export function expand(args: string[], mayBeEmpty = false): string[] {
  const files = args.flatMap((argument) => {
    if (argument === STDIN) return argument;
    const status = statSync(argument, { throwIfNoEntry: false });
    if (status && !status.isDirectory()) return argument;
    if (!status && !isDynamicPattern(argument) && !mayBeEmpty) {
      throw new UserError(`there is no file or folder ${argument}`);
    }
    const found = status ? filesIn(argument) : inOrder(globSync(argument, SEARCH));
    if (!found.length && !status && !mayBeEmpty) throw new UserError(`no file matches ${argument}`);
    return found;
  });
  if (args.length && !files.length && !mayBeEmpty) throw new UserError(`there is no log file in ${args.join(", ")}`);
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

/** Whether the arguments are pipes, which end by themselves and cannot be read twice. */
export function arePipes(args: string[]): boolean {
  return args.some((argument) => argument === STDIN || statSync(argument, { throwIfNoEntry: false })?.isFIFO());
}

/** For sources that will be followed: a folder may be empty for now, but a file or a glob that names nothing is a mistake. */
export function expandNamed(args: string[]): string[] {
  const named = args.filter((argument) => !statSync(argument, { throwIfNoEntry: false })?.isDirectory());
  return expand(arePipes(args) ? args : named);
}

/** The bytes of a source. A piece is good until the next is asked for, since fresh memory costs more than reading. */
export function bytesOf(source: string, start?: number): AsyncIterable<Uint8Array> {
  if (source === STDIN) return process.stdin;
  try {
    accessSync(source, constants.R_OK);
  } catch {
    throw new UserError(`${source} cannot be read: check its permissions`);
  }
  return piecesOf(source, start);
}

async function* piecesOf(path: string, position: number | undefined): AsyncIterable<Uint8Array> {
  const file = await open(path);
  const buffer = new Uint8Array(1 << 19);
  try {
    for (let length; (length = (await file.read(buffer, 0, buffer.length, position ?? null)).bytesRead);) {
      if (position !== undefined) position += length;
      yield buffer.subarray(0, length);
    }
  } finally {
    await file.close();
  }
}

/** The first bytes of a source, if it is a file that can be read more than once. */
export function startOf(source: string): Uint8Array | undefined {
  if (source === STDIN || !statSync(source, { throwIfNoEntry: false })?.isFile()) return;
  const bytes = new Uint8Array(64), fd = openSync(source, "r");
  try {
    return bytes.subarray(0, readSync(fd, bytes));
  } finally {
    closeSync(fd);
  }
}

/** How many bytes a source holds, or 0 if that shows only by reading it. */
export function knownSize(source: string): number {
  return source === STDIN ? 0 : statSync(source, { throwIfNoEntry: false })?.size ?? 0;
}

/** What to call a source in a message. */
export function nameOf(source: string): string {
  return source === STDIN ? "standard input" : source;
}

/** The service that a source's name suggests. */
export function serviceOf(source: string): string {
  return source === STDIN ? "app" : basename(source).replace(/(?<=.)\..*/, "");
}
