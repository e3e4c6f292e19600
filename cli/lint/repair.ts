/**
 * `--fix`. A file is changed only if every other byte of it stays as it was, and it still parses.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import {
  accessSync,
  chmodSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import process from "node:process";
import { decodeAll } from "../input/text.ts";
import { parse } from "./code/parse.ts";
import { languageOf } from "./languages/mod.ts";
import type { Finding, Notice } from "./linter.ts";

const ENCODINGS: ((text: string) => Buffer)[] = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
];

/** A full disk must not leave half a source file. */
function replaceFile(path: string, bytes: Uint8Array): void {
  accessSync(path, constants.W_OK);
  const draft = `${path}.${process.pid}.wide`;
  try {
    writeFileSync(draft, bytes, { flag: "wx" });
    chmodSync(draft, statSync(path).mode);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

async function repairFile(file: string, repairs: NonNullable<Finding["repair"]>[]): Promise<void> {
  const bytes = readFileSync(file);
  const original = decodeAll(bytes);
  if (original.replace(/\r(?!\n)/g, "\n") !== repairs[0].source) throw new Error("it changed while it was checked");
  const encode = ENCODINGS.find((encode) => encode(original).equals(bytes));
  if (!encode) throw new Error("it is neither UTF-8 nor UTF-16 with a byte-order mark");
  const insertions = repairs.flatMap(({ insertions }) => insertions).sort((a, b) => a.at - b.at);
  const text = insertions.map(({ at, text }, index) => original.slice(insertions[index - 1]?.at ?? 0, at) + text)
    .join("") + original.slice(insertions.at(-1)!.at);
  if ((await parse(file, text, languageOf(file)!)).faults.length) throw new Error("it would no longer parse");
  replaceFile(realpathSync(file), encode(text));
}

/** Makes the findings' repairs, and gives their number and the files that were left alone. */
export async function repair(findings: Finding[]): Promise<{ fixed: number; refused: Notice[] }> {
  const files = new Map<string, NonNullable<Finding["repair"]>[]>();
  for (const { file, repair } of findings) {
    if (repair) (files.get(file) ?? files.set(file, []).get(file)!).push(repair);
  }
  const outcome = { fixed: 0, refused: [] as Notice[] };
  for (const [file, repairs] of files) {
    try {
      await repairFile(file, repairs);
      outcome.fixed += repairs.length;
    } catch (error) {
      outcome.refused.push({ file, reason: `not fixed: ${(error as Error).message}` });
    }
  }
  return outcome;
}
