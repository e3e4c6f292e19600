/**
 * The one writer of a store. A batch is in the journal before it is acknowledged, and goes to the archive later.
 *
 * ```
 * keep ──► journal/N.ndjson ──► tmp/ ──► events/DAY/*.parquet ──► wide-store.json lists them ──► journal N is removed
 * ```
 *
 * Only the manifest's rename changes what the store holds, so a crash leaves it before a step or after it.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import { rmSync } from "node:fs";
import { messageOf } from "../../core/host/warn.ts";
import type { Bookmark } from "../input/bookmarks.ts";
import type { Archive } from "./archive.ts";
import { BatchKeys } from "./batch_keys.ts";
import { encodeFrame, type Note } from "./frames.ts";
import { Journal } from "./journal.ts";
import { lock } from "./lock.ts";
import { type Manifest, type Part, pathOfJournal, writeManifest } from "./manifest.ts";
import { claimFolder, mendJournal, recover, type Recovered } from "./recovery.ts";

const LOOK_MS = 250;
/** After a failure, such as a full disk or an outage of ClickHouse. */
const RETRY_MS = 2000;

type Warn = (text: string) => void;

export class StoreWriter {
  /** How far the followed files have been stored. */
  bookmarks: Bookmark[];
  /** Why the last attempt to archive failed, if it did. */
  trouble: string | undefined;
  /** The events that were stored just before a crash, and may not have reached the drains. */
  readonly notPassedOn: Buffer[];
  readonly #folder: string;
  readonly #archive: Archive;
  readonly #warn: Warn;
  readonly #keys: BatchKeys;
  readonly #journal: Journal;
  readonly #unlock: () => void;
  /** By key, the batches that are on their way to the disk. */
  readonly #pending = new Map<string, Promise<void>>();
  #manifest: Manifest;
  #timer: ReturnType<typeof setInterval> | undefined;
  #working: Promise<void> | undefined;
  #sealing: Promise<void> | undefined;
  #retryAt = 0;

  static async open(folder: string, archive: Archive, warn: Warn): Promise<StoreWriter> {
    claimFolder(folder);
    const unlock = await lock(folder);
    const recovered = await recover(folder, archive.isRemote, warn);
    return new StoreWriter(folder, archive, warn, recovered, await BatchKeys.open(folder), unlock);
  }

  private constructor(
    folder: string,
    archive: Archive,
    warn: Warn,
    { manifest, sealed, notes, notPassedOn }: Recovered,
    keys: BatchKeys,
    unlock: () => void,
  ) {
    [this.#folder, this.#archive, this.#warn, this.#keys, this.#unlock] = [folder, archive, warn, keys, unlock];
    this.#manifest = manifest;
    this.#journal = new Journal(folder, sealed, sealed.at(-1)?.number ?? manifest.journal);
    this.bookmarks = manifest.bookmarks;
    this.notPassedOn = notPassedOn;
    for (const note of notes) this.#remember(note);
  }

  get parts(): readonly Part[] {
    return this.#manifest.parts;
  }

  get removed(): number {
    return this.#archive.removed ?? 0;
  }

  /** How many bytes wait in journals. */
  get waitingBytes(): number {
    return this.#journal.sealed.reduce((sum, { bytes }) => sum + bytes, this.#journal.bytes);
  }

  /** Begins to archive, from now until `close`. */
  start(): void {
    this.#timer = setInterval(() => Date.now() >= this.#retryAt && this.archive(), LOOK_MS);
  }

  /**
   * Settles once the events are on disk, with false if a batch of this key has been stored before.
   *
   * @param onStored Is called first. If the process dies before it returns, the events are in the next `notPassedOn`.
   */
  async keep(lines: string[], note: Note = {}, onStored?: () => void): Promise<boolean> {
    const { key = "" } = note;
    // A sender that gives up waiting may send a batch again before its first attempt is through.
    while (this.#pending.has(key)) await this.#pending.get(key)!.catch(() => {});
    if (this.#keys.has(key)) return false;
    const frame = encodeFrame(Buffer.from(lines.length ? `${lines.join("\n")}\n` : ""), note);
    const appended = this.#journal.append(frame, () => (this.#remember(note), onStored?.()));
    if (key) this.#pending.set(key, appended);
    await appended.finally(() => this.#pending.delete(key));
    if (this.#journal.bytes >= this.#archive.journalBytes) await this.#sealFull();
    return true;
  }

  /** Archives the journals that are due, and tidies. It never rejects, and leaves the reason in `trouble`. */
  archive(): Promise<void> {
    return this.#working ??= this.#work().then(() => void (this.trouble = undefined), (error) => {
      const trouble = messageOf(error).split("\n")[0];
      if (!this.trouble) this.#warn(`events wait in the journal, since they cannot be archived: ${trouble}`);
      [this.trouble, this.#retryAt] = [trouble, Date.now() + RETRY_MS];
    }).finally(() => this.#working = undefined);
  }

  /** Archives all that it can, and lets go of the folder. What is left is safe in the journal. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#journal.seal();
    await this.#working;
    await this.archive();
    this.#archive.close?.();
    this.#unlock();
  }

  /** Every batch of a group finds the journal full, and only one may seal it. */
  #sealFull(): Promise<void> {
    return this.#sealing ??= this.#journal.seal().finally(() => this.#sealing = undefined);
  }

  #remember({ key, bookmarks }: Note): void {
    if (key) this.#keys.add(key);
    if (bookmarks) this.bookmarks = bookmarks;
  }

  async #work(): Promise<void> {
    const journal = this.#journal;
    for (;;) {
      if (journal.bytes && Date.now() - journal.openedAt >= this.#archive.journalMs) await journal.seal();
      // Tidying comes first, since it may make the room that archiving needs.
      let fault: unknown;
      const tidy = (): Promise<boolean> | undefined =>
        this.#archive.tidy?.(this.#manifest.parts, (parts) => this.#commit({ parts }));
      while (await tidy()?.catch((error) => void (fault = error)));
      if (!journal.sealed.length) return fault ? Promise.reject(fault) : undefined;
      await this.#archiveOldest();
    }
  }

  async #archiveOldest(): Promise<void> {
    const [{ number }] = this.#journal.sealed, path = pathOfJournal(this.#folder, number);
    await this.#keys.save();
    const parts = await this.#archive.take(path).catch(async (error) => {
      // A write that failed may have left half a frame, which would fail every later attempt too.
      await mendJournal(path, this.#warn);
      throw error;
    });
    await this.#commit({ parts: [...this.#manifest.parts, ...parts], journal: number, bookmarks: this.bookmarks });
    this.#journal.sealed.shift();
    rmSync(path);
  }

  async #commit(changes: Partial<Manifest>): Promise<void> {
    const manifest = { ...this.#manifest, ...changes };
    await writeManifest(this.#folder, manifest);
    this.#manifest = manifest;
  }
}
