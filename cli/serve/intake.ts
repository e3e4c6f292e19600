/**
 * From a request's body to events that are on disk and with the drains.
 *
 * @module
 */
import type { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { isObject, type JsonObject } from "../../core/base/json.ts";
import { randomHex } from "../../core/host/ids.ts";
import { messageOf, type Warn } from "../../core/host/warn.ts";
import type { Receipt } from "../commands/remote.ts";
import type { Bookmark } from "../input/bookmarks.ts";
import { EventReader } from "../input/event_reader.ts";
import { parseExactly } from "../input/exact_json.ts";
import type { Places } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { otlpEvents } from "../input/otlp_events.ts";
import { STDIN } from "../input/sources.ts";
import { isDiskFull } from "../parquet_store/durable.ts";
import { isPlausible } from "../parquet_store/manifest.ts";
import type { StoreWriter } from "../parquet_store/store_writer.ts";
import { count } from "../render/quantities.ts";
import { Batch, type Mask } from "./batch.ts";
import { decodeExport, type Signal } from "./otlp_protobuf.ts";
import type { Relay } from "./relay.ts";
import { Refusal } from "./refusal.ts";

const MOST_PROBLEMS = 20;
/** A body of tiny records, or of many that share a large resource, makes far more events than its size suggests. */
const [MOST_RECORDS, MOST_GROWTH] = [100_000, 2 ** 26];
const TROUBLE_MS = 30_000;

/** Counts the lines of a body that were no event, and names the first few. */
class Problems extends Omissions {
  count = 0;
  readonly first: Receipt["problems"] = [];

  override showSkipped(_source: string, line: number, why: string): void {
    this.add(line, why);
  }

  readonly add = (line: number, why: string): void => {
    if (++this.count <= MOST_PROBLEMS) this.first.push({ line, why });
    if (this.count > MOST_RECORDS) throw tooMany();
  };
}

const tooMany = (): Refusal =>
  new Refusal(413, `the body has more than ${count(MOST_RECORDS)} records, or grows too much. Send smaller batches`);

/** Adds events to a batch for as long as that stays in proportion to its body. */
function addingTo(batch: Batch, body: Buffer): Batch["add"] {
  return (...event) => {
    batch.add(...event);
    if (batch.lines.length > MOST_RECORDS || batch.characters > body.length + MOST_GROWTH) throw tooMany();
  };
}

export const keyOf = (...contents: (string | Uint8Array)[]): string =>
  contents.reduce((hash, content) => hash.update(content), createHash("sha256")).digest("base64url").slice(0, 22);

export interface IntakeSettings {
  places: Places;
  mask: Mask;
  keepMs?: number;
  /** Past this, events are refused until the journals have been archived. */
  mostWaitingBytes: number;
}

export class Intake {
  /** What has become of the events and the lines that came, since the start. */
  readonly counts = { stored: 0, repeated: 0, skipped: 0, expired: 0 };
  readonly #writer: StoreWriter;
  readonly #relay: Relay;
  readonly #settings: IntakeSettings;
  readonly #warn: Warn;
  #fault: { text: string; at: number } | undefined;

  constructor(writer: StoreWriter, relay: Relay, settings: IntakeSettings, warn: Warn) {
    [this.#writer, this.#relay, this.#settings, this.#warn] = [writer, relay, settings, warn];
  }

  /** Why the last batch could not be written. It lapses, since a load balancer sends nothing to a server in trouble. */
  get trouble(): string | undefined {
    return this.#fault && Date.now() - this.#fault.at < TROUBLE_MS ? this.#fault.text : undefined;
  }

  /** Why no event is taken just now, if none is. */
  get obstacle(): Refusal | undefined {
    const { waitingBytes, trouble } = this.#writer;
    if (waitingBytes <= this.#settings.mostWaitingBytes) return undefined;
    if (trouble && isDiskFull(new Error(trouble))) return new Refusal(507, "the server's disk is full");
    return new Refusal(429, `too many events wait to be archived${trouble ? `: ${trouble}` : ""}`);
  }

  /** @param service That of a record which names none. */
  takeLines(body: Buffer, givenKey?: string, service?: string): Promise<Receipt> {
    const { places, mask } = this.#settings, problems = new Problems();
    const batch = new Batch(mask, problems.add, new Date());
    const reader = new EventReader(STDIN, {
      places: { ...places, service },
      omissions: problems,
      onEvent: addingTo(batch, body),
    });
    reader.push(body);
    return reader.end().then(() =>
      this.#receive(
        batch,
        problems,
        givenKey ? keyOf("given ", givenKey) : batch.isIdentified ? keyOf(body) : undefined,
      )
    );
  }

  takeOtlp(body: Buffer, signal: Signal, isJson: boolean): Promise<Receipt> {
    const problems = new Problems(), batch = new Batch(this.#settings.mask, problems.add, new Date());
    let request: JsonObject;
    try {
      request = isJson ? parseExactly(body.toString()) as JsonObject : decodeExport(signal, body);
    } catch (error) {
      throw new Refusal(400, `the body is not OTLP in ${isJson ? "JSON" : "protobuf"}: ${messageOf(error)}`);
    }
    const events = isObject(request)
      ? otlpEvents(request) ?? (Object.keys(request).length ? undefined : [])
      : undefined;
    if (!events) throw new Refusal(400, "the body has no resourceLogs or resourceSpans. Send NDJSON to /v1/events");
    const areTimed = events.every(({ timestamp }) => timestamp);
    const add = addingTo(batch, body);
    events.forEach((event, index) => add(event, undefined, index + 1));
    return this.#receive(batch, problems, areTimed ? keyOf(body) : undefined);
  }

  /** Stores a batch and passes it on. It gives false for one that is in the store already. */
  async keep(batch: Batch, key = randomHex(22), bookmarks?: Bookmark[]): Promise<boolean> {
    try {
      const isNew = await this.#writer.keep(batch.lines, { key, bookmarks }, () => this.#relay.pass(batch));
      this.#fault = undefined;
      this.counts[isNew ? "stored" : "repeated"] += batch.lines.length;
      return isNew;
    } catch (error) {
      const text = isDiskFull(error) ? "the server's disk is full" : `the disk has failed: ${messageOf(error)}`;
      this.#fault = { text, at: Date.now() };
      this.#warn("events are refused", text);
      throw new Refusal(isDiskFull(error) ? 507 : 503, text);
    }
  }

  async #receive(batch: Batch, problems: Problems, key: string | undefined): Promise<Receipt> {
    const { length } = batch.lines, isNew = !length || await this.keep(batch, key);
    const [skipped, expired] = [problems.count, isNew ? this.#expiredIn(batch) : 0];
    if (isNew) this.counts.skipped += skipped;
    this.counts.expired += expired;
    if (skipped) {
      const [{ line, why }] = problems.first;
      this.#warn("a request had lines that are no event", `${skipped}, of which line ${line} ${why}`);
    }
    if (expired) this.#warn("events came that are older than --keep, and will be removed", expired);
    return { stored: isNew ? length : 0, repeated: isNew ? 0 : length, skipped, problems: problems.first, expired };
  }

  #expiredIn({ events }: Batch): number {
    const { keepMs } = this.#settings, now = Date.now();
    if (!keepMs) return 0;
    // Times in this form sort as text, which spares the parsing of all but a few.
    const oldest = new Date(Math.max(now - keepMs, 0)).toISOString();
    return events.filter(({ timestamp }) => timestamp! < oldest && isPlausible(Date.parse(timestamp!), now)).length;
  }
}
