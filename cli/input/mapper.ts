import { isObject, type Json, type JsonObject } from "../../core/json.ts";
import { isStatus } from "../../core/status.ts";
import type { Event } from "../event.ts";
import { fitsStatus, setAside, SOUND } from "./damage.ts";
import type { Place, Places } from "./field_names.ts";
import { toEnvelope } from "./foreign_error.ts";
import type { Wrapping } from "./records.ts";
import type { Wanted } from "./skimmer.ts";
import { isoTime, parseDuration, parseLevel, parseTime } from "./spellings.ts";

const asText = (value: Json): string | undefined => typeof value === "string" && value ? value : undefined;
const asId = (value: Json): string | undefined => typeof value === "number" ? `${value}` : asText(value);
const asMethod = (value: Json): string | undefined =>
  typeof value === "string" && /^[A-Z]{3,10}$/.test(value) ? value : undefined;
const asPath = (value: Json): string | undefined => /^(?:https?:\/\/[^/]*)?(\/[^?#]*)/.exec(asText(value) ?? "")?.[1];

function asStatus(value: Json, { isMapped }: Place): number | undefined {
  const status = typeof value === "string" && /^\s*\d+\s*$/.test(value) ? Number(value) : value;
  return fitsStatus(status) && (isMapped || (isStatus(status) && status < 600)) ? status as number : undefined;
}

/** The unit of a `duration` that is a bare number, by the logger that a record's other names give away. */
function defaultUnit({ ts, msg, level }: JsonObject): string {
  if (ts !== undefined && msg !== undefined) return "s"; // zap and Caddy
  return msg !== undefined && typeof level === "string" && /^[A-Z]/.test(level) ? "ns" : "ms"; // slog, or any other
}

/** The names that an event owns. What is left under one, once the parts have been taken, may stay only if it is sound. */
const MAY_STAY: typeof SOUND = {
  ...SOUND,
  ...Object.fromEntries(
    ["timestamp", "level", "service", "request_id", "trace_id", "duration_ms", "error", "message"].map((
      name,
    ) => [name, () => false]),
  ),
};

/** The name at the top of a record that a place is under. */
const rootOf = ({ parents, name }: Place): string => parents[0] ?? name;

/** What is read besides the places: of wide's own events, to tell the logger, and of Docker's and nginx's records. */
const ALSO_READ = ["wide", "outcome", "operation", "sample_weight", "http", "pid", "name", "log", "stream", "request"];

/** All of a record that can bear on its event's columns. */
export function neededForColumns(places: Places): Wanted {
  const needed: Wanted = new Map();
  for (const { parents: [outer, inner], name } of Object.values(places).flat()) {
    if (outer === undefined) needed.set(name, "all");
    else {
      const members = needed.get(outer) ?? new Map();
      if (members !== "all") needed.set(outer, members.set(inner ?? name, "all"));
    }
  }
  for (const name of ALSO_READ) needed.set(name, "all");
  return needed;
}

/** Makes events of one input's records. What it understands moves to wide's names, and the rest stays. */
export class Mapper {
  /** How many records had a time that could not be read. */
  unreadableTimes = 0;
  readonly #allPlaces: Places;
  readonly #service: string;
  /** The names that could matter and that no record has had yet. A logger uses few, and looking for all is slow. */
  readonly #unseen: Set<string>;
  /** The places, and the names among `MAY_STAY`, that some record has had. */
  #places!: Places;
  #ownNames: string[] = [];

  /** @param service What to call a service that does not say. */
  constructor(places: Places, service: string) {
    this.#allPlaces = places;
    this.#service = service;
    this.#unseen = new Set([...Object.values(places).flat().map(rootOf), ...Object.keys(MAY_STAY)]);
    this.#narrowSearch();
  }

  /** Changes the record into the event. */
  toEvent(record: JsonObject, wrapping: Wrapping): Event {
    const unseen = this.#unseen.size;
    for (const name in record) this.#unseen.delete(name);
    if (this.#unseen.size < unseen) this.#narrowSearch();
    const places = this.#places;
    const unit = defaultUnit(record);
    const isBunyanOrPino = typeof record.level === "number" && record.pid !== undefined;

    let hasTime = false;
    const time = takeFirst(record, places.time, (value) => (hasTime = true, parseTime(value))) ??
      parseTime(wrapping.time);
    if (hasTime && time === undefined) this.unreadableTimes++;
    const request_id = takeFirst(record, places.request_id, asId);
    const status = takeFirst(record, places.status, asStatus);
    const duration_ms = takeFirst(
      record,
      places.duration,
      (value, place) => parseDuration(value, place.unit ?? (place.isMapped ? "ms" : unit)),
    );
    const error = takeFirst(record, places.error, (value) => toEnvelope(value));
    if (error) error.stack ??= takeFirst(record, places.stack, asText);
    const http = this.#httpOf(record, status);
    const level = takeFirst(record, places.level, parseLevel) ??
      (status! >= 500 ? "error" : status! >= 400 ? "warn" : "info");
    const message = takeFirst(record, places.message, asText);
    const trace_id = takeFirst(record, places.trace_id, asId);
    const service = takeFirst(record, places.service, asText) ?? wrapping.service ??
      (isBunyanOrPino && asText(record.name) || this.#service);

    for (const name of this.#ownNames) {
      if (record[name] !== undefined && !MAY_STAY[name](record[name])) setAside(record, name);
    }
    // One by one, which is several times as fast as `Object.assign`.
    const event = record as unknown as Event;
    event.wide = 1;
    event.timestamp = time === undefined ? undefined : isoTime(time);
    event.level = level;
    event.service = service;
    event.request_id = request_id;
    event.trace_id = trace_id;
    event.message = message;
    event.duration_ms = duration_ms;
    event.outcome ??= duration_ms === undefined ? undefined : error || status! >= 500 ? "error" : "ok";
    event.http = http && event.http ? { ...event.http, ...http } : http ?? event.http;
    event.error = error;
    return event;
  }

  #narrowSearch(): void {
    const isSeen = (name: string): boolean => !this.#unseen.has(name);
    const parts = Object.entries(this.#allPlaces);
    this.#places = Object.fromEntries(
      parts.map(([part, places]) => [part, places.filter((place) => isSeen(rootOf(place)))]),
    ) as Places;
    this.#ownNames = Object.keys(MAY_STAY).filter(isSeen);
  }

  #httpOf(record: JsonObject, status: number | undefined): Event["http"] {
    // nginx's `$request` is the whole request line.
    const line = typeof record.request === "string" ? /^([A-Z]+) (\S+) HTTP/.exec(record.request) : null;
    const method = takeFirst(record, this.#places.method, asMethod) ?? line?.[1];
    // Without either, a `path` is more likely a file's.
    if (!method && status === undefined) return;
    const path = takeFirst(record, this.#places.path, asPath) ?? asPath(line?.[2] ?? "");
    return { method, path, route: takeFirst(record, this.#places.route, asText), status };
  }
}

/** Gives the first value that parses, and takes it out of the record. It is not deleted, which would slow the rest. */
function takeFirst<Value>(
  record: JsonObject,
  places: Place[],
  parse: (value: Json, place: Place) => Value | undefined,
): Value | undefined {
  for (const place of places) {
    const { parents, name } = place;
    let parent: Json = record;
    for (let step = 0; step < parents.length && isObject(parent); step++) parent = parent[parents[step]];
    if (!isObject(parent)) continue;
    const found = parent[name];
    const value = found === undefined || found === null ? undefined : parse(found, place);
    if (value === undefined) continue;
    parent[name] = undefined!;
    return value;
  }
}
