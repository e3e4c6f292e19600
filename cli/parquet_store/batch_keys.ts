import { appendFile, readFile } from "node:fs/promises";
import { join } from "node:path";
import { PRIVATE_FILE } from "../../core/drains/files/file_system.ts";
import { replaceFile, syncFile } from "./durable.ts";

/** At ten batches a second, those of the last five hours. */
const REMEMBERED = 200_000;

/** The keys of the latest batches, by which one that comes again is known. */
export class BatchKeys {
  readonly #path: string;
  /** The oldest first. */
  readonly #keys: Set<string>;
  #unsaved: string[] = [];

  static async open(folder: string): Promise<BatchKeys> {
    const path = join(folder, "batches");
    const text = await readFile(path, "utf8").catch((error) => error.code === "ENOENT" ? "" : Promise.reject(error));
    return new BatchKeys(path, new Set(text.split("\n").filter(Boolean)));
  }

  private constructor(path: string, keys: Set<string>) {
    this.#path = path;
    this.#keys = keys;
  }

  has(key: string): boolean {
    return this.#keys.has(key);
  }

  add(key: string): void {
    if (!this.#keys.has(key)) this.#unsaved.push(key);
    this.#keys.add(key);
  }

  /** Must be called before a journal is removed, since until then only the journal has its keys on disk. */
  async save(): Promise<void> {
    const { length } = this.#unsaved;
    if (this.#keys.size > 1.5 * REMEMBERED) {
      const all = [...this.#keys];
      for (const key of all.splice(0, all.length - REMEMBERED)) this.#keys.delete(key);
      await replaceFile(this.#path, all.join("\n"));
    } else if (length) {
      // The line break comes first, so that a torn key cannot spoil the next.
      await appendFile(this.#path, `\n${this.#unsaved.join("\n")}`, { mode: PRIVATE_FILE });
      await syncFile(this.#path);
    }
    this.#unsaved.splice(0, length);
  }
}
