/**
 * The server's own books, for Prometheus.
 *
 * @module
 */
import process from "node:process";
import { family, type Sample } from "../../core/extras/metrics/exposition.ts";
import type { StoreWriter } from "../parquet_store/store_writer.ts";
import type { Intake } from "./intake.ts";
import type { Relay } from "./relay.ts";

export interface Books {
  intake: Intake;
  writer: StoreWriter;
  relay: Relay;
  /** How many requests were answered, by `<what they were for> <status>`. */
  answers: Map<string, number>;
}

export function metricsOf({ intake, writer, relay, answers }: Books): string {
  const { parts } = writer, { expired, ...outcomes } = intake.counts;
  const one = (name: string, type: "counter" | "gauge", help: string, value: number): string =>
    family(`wide_serve_${name}`, type, help, [["", {}, value]]);
  const ofDrains = (name: "delivered" | "dropped" | "retried" | "queued"): Sample[] =>
    relay.counts.map((counts) => ["", { drain: counts.drain }, counts[name]]);
  return [
    family(
      "wide_serve_events_total",
      "counter",
      "Events that came: stored, repeated in a batch that was sent again, or skipped as no event.",
      Object.entries(outcomes).map(([outcome, count]) => ["", { outcome }, count]),
    ),
    one("expired_events_total", "counter", "Stored events that were older than --keep when they came.", expired),
    one("removed_events_total", "counter", "Events that were removed for their age or for room.", writer.removed),
    family(
      "wide_serve_requests_total",
      "counter",
      "Requests to send or to read, by the status of their answer.",
      Array.from(answers, ([key, count]) => ["", { kind: key.split(" ")[0], status: key.split(" ")[1] }, count]),
    ),
    one("journal_bytes", "gauge", "Bytes of events that wait to be archived.", writer.waitingBytes),
    one("archive_failing", "gauge", "1 while the journal cannot be archived.", Number(!!writer.trouble)),
    one("store_events", "gauge", "Events in Parquet files.", parts.reduce((sum, { events }) => sum + events, 0)),
    one("store_bytes", "gauge", "Bytes of Parquet files.", parts.reduce((sum, { bytes }) => sum + bytes, 0)),
    one("store_files", "gauge", "Parquet files.", parts.length),
    ...(["delivered", "dropped", "retried"] as const).map((name) =>
      family(`wide_serve_drain_${name}_total`, "counter", `Events that a drain has ${name}.`, ofDrains(name))
    ),
    family("wide_serve_drain_queued", "gauge", "Events that wait for a drain.", ofDrains("queued")),
    family("process_resident_memory_bytes", "gauge", "Memory of the process that takes events.", [
      ["", {}, process.memoryUsage.rss()],
    ]),
  ].join("");
}
