import { once } from "node:events";
import { hostname } from "node:os";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { createWarn } from "../../core/host/warn.ts";
import type { FormatFlags } from "../commands/input_flags.ts";
import { placesFor } from "../commands/own_format.ts";
import { parseEvent } from "../input/damage.ts";
import { arePipes, DEFAULT_STORE, expand } from "../input/sources.ts";
import { type Archive, ParquetArchive } from "../parquet_store/archive.ts";
import { linesIn } from "../parquet_store/frames.ts";
import { StoreWriter } from "../parquet_store/store_writer.ts";
import { print, tell } from "../render/terminal.ts";
import { listen } from "../ui/http.ts";
import { UserError } from "../user_error.ts";
import { keepWatch, webhookOf } from "./alerts/watchman.ts";
import { Bodies } from "./body.ts";
import { ClickhouseArchive } from "./clickhouse_archive.ts";
import { followLogs } from "./followed_logs.ts";
import { tokensFor } from "./guard.ts";
import { Intake } from "./intake.ts";
import { clickhouseAt, type Location } from "./jobs.ts";
import { ReadingRoutes } from "./reading_routes.ts";
import { drainsOf, Relay } from "./relay.ts";
import { serverOf } from "./server.ts";
import { serveSettings } from "./settings.ts";

export interface ServeFlags extends FormatFlags {
  data?: string;
  host: string;
  port: number;
  keep?: number;
  maxSize?: number;
  maxBody?: number;
  timeout?: number;
  follow?: string[];
  store?: string;
  table?: string;
}

const [MOST_BODY_BYTES, TIMEOUT_MS] = [2 ** 24, 60_000];
/** How many full journals may wait before events are refused. Those for ClickHouse are a spool for its outages. */
const MOST_JOURNALS = { local: 4, remote: 64 };
/** Together with the archiving they stay within the ten seconds that Docker gives. */
const [REQUESTS_END_MS, DRAINS_END_MS, ALL_END_MS] = [3000, 3000, 9000];

function archiveFor({ keep, maxSize, table }: ServeFlags, { folder, clickhouse }: Location): Archive {
  if (keep === 0) throw new UserError("--keep must be longer than 0. Leave it out to keep events for ever");
  if (table && !clickhouse) throw new UserError("--table needs --store");
  // One thread, so that questions and the application have the others.
  if (!clickhouse) return new ParquetArchive(folder, { keepMs: keep, mostBytes: maxSize }, 1);
  if (keep || maxSize) throw new UserError("--keep and --max-size do not apply to ClickHouse. Give its table a TTL");
  return new ClickhouseArchive(clickhouseAt(clickhouse));
}

function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.removeAllListeners(name).once(name, () => stop.abort());
  return stop.signal;
}

export async function serveCommand(flags: ServeFlags): Promise<void> {
  const { data: folder = DEFAULT_STORE, host, store, table = "wide_events" } = flags;
  const location: Location = { folder, clickhouse: store ? { url: store, table } : undefined };
  // Everything that can be wrong is found before the folder is touched.
  const { mask, ...settings } = serveSettings(), places = placesFor(flags), tokens = tokensFor(host);
  const [archive, drains] = [archiveFor(flags, location), drainsOf(settings.drains, folder)];
  const webhook = webhookOf(settings.alerts), followed = [...settings.follow, ...flags.follow ?? []];
  if (arePipes(followed)) throw new UserError("a pipe cannot be followed. Pipe it to wide import --to instead");
  for (const arg of followed) if (!expand([arg], true).length) tell(`there is no log file at ${arg} yet`);

  const signal = stopSignal(), warn = createWarn((text) => text);
  const writer = await StoreWriter.open(folder, archive, tell), relay = new Relay(drains, warn);
  for (const lines of writer.notPassedOn.splice(0).map(linesIn)) relay.pass({ events: lines.map(parseEvent), lines });
  const mostWaitingBytes = archive.journalBytes * MOST_JOURNALS[store ? "remote" : "local"];
  const intake = new Intake(writer, relay, { places, mask, keepMs: flags.keep, mostWaitingBytes }, warn);
  const troubles = (): string[] => [intake.trouble, writer.trouble].filter((text) => text !== undefined);
  const reading = new ReadingRoutes(location, flags.timeout || TIMEOUT_MS, troubles);
  const bodies = new Bodies(flags.maxBody ?? MOST_BODY_BYTES);
  const server = serverOf({ tokens, bodies, intake, reading, writer, relay });
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${await listen(server, flags.port, host)}`;
  writer.start();
  const work = [
    followed.length && followLogs({ args: followed, bookmarks: writer.bookmarks, places, mask }, intake, warn, signal),
    webhook &&
    keepWatch({ link: url.replace(/0\.0\.0\.0|\[::]/, hostname()), ...webhook }, folder, reading.heavy, warn, signal),
  ];
  print(url);
  tell(`send events to ${url}/v1/events, and OTLP to ${url}. They are kept in ${store ? "ClickHouse" : folder}`);

  if (!signal.aborted) await once(signal, "abort");
  // All that was acknowledged is on disk already, so a stop that takes too long can simply end.
  setTimeout(ALL_END_MS).then(() => process.exit(0));
  const closed = new Promise((resolve) => server.close(resolve));
  reading.close();
  await Promise.race([Promise.all([closed, ...work]), setTimeout(REQUESTS_END_MS)]);
  server.closeAllConnections();
  await Promise.all([relay.close(DRAINS_END_MS), writer.close()]);
  process.exit(0);
}
