/**
 * Where a batch is safe from the moment that it is acknowledged until it is archived.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { ftruncateSync, writeSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { join } from "node:path";
import { PRIVATE_FILE } from "../../core/drains/files/file_system.ts";
import { Turns } from "../turns.ts";
import { syncFolder } from "./durable.ts";
import { encodeFrame } from "./frames.ts";
import { JOURNALS, pathOfJournal } from "./manifest.ts";

/** A journal that takes no more. */
export interface Sealed {
  number: number;
  bytes: number;
}

interface Waiting {
  frame: Buffer;
  onDurable?(): void;
  resolve(): void;
  reject(error: unknown): void;
}

const PASSED_ON = encodeFrame(Buffer.alloc(0), { isPassedOn: true });

/** Appends frames. Those that come while the disk is busy share the next sync. */
export class Journal {
  /** The oldest first. Whoever archives one takes it out. */
  readonly sealed: Sealed[];
  /** How much the open journal holds, and when its first batch came. */
  bytes = 0;
  openedAt = 0;
  readonly #folder: string;
  #number: number;
  #file: FileHandle | undefined;
  #waiting: Waiting[] = [];
  readonly #turns = new Turns();

  /** @param lastNumber The highest number that any journal of this store has had. */
  constructor(folder: string, sealed: Sealed[], lastNumber: number) {
    this.#folder = folder;
    this.sealed = sealed;
    this.#number = lastNumber + 1;
  }

  /** Settles once the frame is on disk, and after `onDurable`, whose work a crash cannot then skip unnoticed. */
  append(frame: Buffer, onDurable?: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ frame, onDurable, resolve, reject }) === 1) this.#turns.take(() => this.#commit());
    });
  }

  /** Closes the open journal, if there is one. The next frame begins another. */
  seal(): Promise<void> {
    return this.#turns.take(() => this.#seal());
  }

  async #commit(): Promise<void> {
    const group = this.#waiting.splice(0), written: Waiting[] = [];
    try {
      this.#file ??= await this.#open();
      for (const each of group) {
        try {
          this.#write(each.frame);
          written.push(each);
        } catch (error) {
          each.reject(error);
        }
      }
      await this.#file.datasync();
    } catch (error) {
      for (const { reject } of group) reject(error);
      // After a failed sync the system may have dropped what it could not write, so the file is not trusted again.
      return await this.#seal().catch(() => {});
    }
    for (const { onDurable } of written) onDurable?.();
    try {
      if (written.some(({ onDurable }) => onDurable)) this.#write(PASSED_ON);
    } catch {
      // Without the mark these batches are passed on once more after a crash, which loses nothing.
    }
    for (const { resolve } of written) resolve();
  }

  async #open(): Promise<FileHandle> {
    const file = await open(pathOfJournal(this.#folder, this.#number), "w", PRIVATE_FILE);
    await syncFolder(join(this.#folder, JOURNALS));
    this.openedAt = Date.now();
    return file;
  }

  #write(frame: Buffer): void {
    const { fd } = this.#file!;
    try {
      for (let done = 0; done < frame.length;) {
        done += writeSync(fd, frame, done, frame.length - done, this.bytes + done);
      }
      this.bytes += frame.length;
    } catch (error) {
      ftruncateSync(fd, this.bytes);
      throw error;
    }
  }

  async #seal(): Promise<void> {
    const file = this.#file;
    if (!file) return;
    this.sealed.push({ number: this.#number++, bytes: this.bytes });
    [this.#file, this.bytes] = [undefined, 0];
    await file.close();
  }
}
