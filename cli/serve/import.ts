import { availableParallelism } from "node:os";
import { type InputFlags, Inputs } from "../commands/inputs.ts";
import { RemoteServer } from "../commands/remote.ts";
import { readSource } from "../input/event_reader.ts";
import { DEFAULT_STORE, expand } from "../input/sources.ts";
import { ParquetArchive } from "../parquet_store/archive.ts";
import { StoreWriter } from "../parquet_store/store_writer.ts";
import { count, counted } from "../render/quantities.ts";
import { paint, print, showProgress, tell, toJson } from "../render/terminal.ts";
import { Turns } from "../turns.ts";
import { UserError } from "../user_error.ts";
import { Batch } from "./batch.ts";
import { keyOf } from "./intake.ts";
import { isWebAddress, serveSettings } from "./settings.ts";

/** A batch of these is within a server's usual limit, in whatever script its text is. */
const BATCH_CHARACTERS = 2 ** 20;

interface Target {
  name: string;
  /** Gives false for a batch that it has already. */
  keep(lines: string[], key: string): Promise<boolean>;
  close(): Promise<void>;
}

async function folderTarget(folder: string): Promise<Target> {
  const archive = new ParquetArchive(folder, {}, Math.min(Math.max(availableParallelism() - 1, 1), 4));
  const writer = await StoreWriter.open(folder, archive, tell).catch((error) => {
    if (error instanceof UserError && error.message.includes("in use")) error.message += ". Send to it with --to";
    throw error;
  });
  writer.start();
  function requireArchived(): void {
    if (writer.trouble) {
      throw new UserError(`the import has stopped, and goes on if it is run again: ${writer.trouble}`);
    }
  }
  return {
    name: folder,
    async keep(lines, key) {
      if (writer.waitingBytes > 3 * archive.journalBytes) await writer.archive().then(requireArchived);
      return await writer.keep(lines, { key });
    },
    close: () => writer.close().then(requireArchived),
  };
}

async function serverTarget(url: string): Promise<Target> {
  const server = isWebAddress(url) ? await RemoteServer.at(url) : undefined;
  if (!server) throw new UserError("--to must be the URL of a wide serve, such as http://localhost:4318");
  let [expired, skipped] = [0, 0];
  return {
    name: server.url.origin,
    async keep(lines, key) {
      const receipt = await server.send(lines, key);
      expired += receipt.expired;
      skipped += receipt.skipped;
      return !receipt.repeated;
    },
    close() {
      if (expired) tell(`${count(expired)} of them are older than the server's --keep, and will be removed`);
      if (skipped) tell(`the server skipped ${count(skipped)} of them`);
      return Promise.resolve();
    },
  };
}

export async function importCommand(args: string[], flags: InputFlags & { data?: string; to?: string }): Promise<void> {
  const inputs = new Inputs(args, flags), { places, omissions } = inputs, { mask } = serveSettings();
  const sources = expand(await inputs.arguments());
  const target = await (flags.to ? serverTarget(flags.to) : folderTarget(flags.data ?? DEFAULT_STORE));
  const counts = { stored: 0, repeated: 0 };

  async function importSource(source: string): Promise<void> {
    const newBatch = (): Batch =>
      new Batch(mask, (line, why) => (omissions.tallyOf(source).skipped++, omissions.showSkipped(source, line, why)));
    const batches = [newBatch()];
    // A key stands for the file up to its batch, so the same file again adds nothing, and a stopped import goes on.
    let key = "";
    const turns = new Turns();
    const store = (left: number): Promise<void> =>
      turns.take(async () => {
        for (const { lines } of batches.splice(0, batches.length - left).filter(({ lines }) => lines.length)) {
          key = keyOf(key, lines.join("\n"));
          counts[await target.keep(lines, key) ? "stored" : "repeated"] += lines.length;
          showProgress(`Importing… ${counted(counts.stored + counts.repeated, "event")}`);
        }
      });
    await readSource(source, {
      places,
      omissions,
      onEvent(...event) {
        batches.at(-1)!.add(...event);
        if (batches.at(-1)!.characters >= BATCH_CHARACTERS) batches.push(newBatch());
      },
      onPiece: () => store(1),
    });
    await store(0);
  }

  try {
    for (const source of sources) await importSource(source);
    omissions.requireRecords();
  } finally {
    await target.close();
    inputs.reportOmissions();
  }
  const repeats = counts.repeated ? ` It had ${count(counts.repeated)} more already.` : "";
  if (flags.json) print(toJson({ ...counts, skipped: omissions.skipped }, 2));
  else print(paint(`Added ${counted(counts.stored, "event")} to ${target.name}.${repeats}`));
}
