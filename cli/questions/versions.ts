import { fieldSql } from "../filter/sql.ts";
import { type Filter, splitTime } from "../filter/tree.ts";
import { groupBy } from "../group_by.ts";
import type { Answerer, Row } from "../store/store.ts";
import { type Axis, stepSql } from "./axis.ts";

/** The first event of a version that a service had not been running just before. */
export interface VersionChange {
  service: string;
  /** What it mostly ran until then. */
  from: string;
  to: string;
  ms: number;
}

/** A version that runs beside another is new once it was missing from so many events that it should have had. */
const TELLING_EVENTS = 10;
const [MOST_ROWS, MOST_CHANGES] = [20_000, 40];

const recordsIn = (rows: Row[]): number => rows.reduce((sum, { records }) => sum + records, 0);

/** @param rows Those of one service, one for each version and step, by their first event. */
function changesIn(rows: Row[]): VersionChange[] {
  return rows.flatMap(({ service, version, step, earliest }, index): VersionChange[] => {
    const lastSeen = rows.slice(0, index).findLastIndex((row) => row.version === version);
    const meanwhile = rows.slice(lastSeen + 1, index).filter((row) => lastSeen < 0 || row.step > rows[lastSeen].step);
    const previous = meanwhile.filter((row) => row.step === meanwhile.at(-1)!.step)
      .sort((a, b) => b.records - a.records)[0];
    if (!previous) return [];
    const replacesAll = lastSeen < 0 &&
      rows.every((row) => row.version !== previous.version || row.latest <= earliest);
    const after = rows.filter((row) => row.step >= step);
    const share = recordsIn(after.filter((row) => row.version === version)) / recordsIn(after);
    const wasMissing = recordsIn(meanwhile.filter((row) => row.step < step)) * share >= TELLING_EVENTS;
    return replacesAll || wasMissing ? [{ service, from: previous.version, to: version, ms: earliest }] : [];
  });
}

/** The deployments and rollbacks in a filter's time, by the field `version`. The latest come last. */
export async function versionChanges(store: Answerer, filter: Filter, axis: Axis): Promise<VersionChange[]> {
  const rows = await store.rows(
    splitTime(filter).time,
    (sql) =>
      `SELECT service, version, step, min(ms) AS earliest, max(ms) AS latest, count(*) AS records
      FROM (SELECT service, ${fieldSql(sql, "version")} AS version, ${stepSql(axis)} AS step, ms FROM events)
      WHERE version IS NOT NULL AND step >= 0 GROUP BY service, version, step ORDER BY earliest LIMIT ${MOST_ROWS}`,
  );
  // With that many, `version` is no service's own, but for instance a document's.
  const services = [...groupBy(rows, ({ service }) => service).values()]
    .filter((own) => new Set(own.map(({ version }) => version)).size <= MOST_CHANGES);
  return services.flatMap(changesIn).sort((a, b) => a.ms - b.ms).slice(-MOST_CHANGES);
}
