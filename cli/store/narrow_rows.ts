/**
 * All that a question about traffic needs of an event: the columns of `events` but for `event` and the ids. It is
 * CSV, which is quicker than JSON to write and to read.
 *
 * @module
 */
import type { Event } from "../event.ts";
import { MOST_LINE_LENGTH } from "../input/text.ts";

const COLUMNS = `{
  "timestamp": 'TIMESTAMP', level: 'VARCHAR', service: 'VARCHAR',  outcome: 'VARCHAR', operation: 'VARCHAR', duration_ms: 'DOUBLE', sample_weight: 'DOUBLE',
  method: 'VARCHAR', path: 'VARCHAR', route: 'VARCHAR', status: 'INTEGER', "error": 'INTEGER'
}`;

function cell(text: string | undefined): string {
  if (text === undefined) return "";
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toRow(event: Event): string {
  const { timestamp, level, service, outcome, operation, duration_ms, sample_weight, http = {}, error } = event;
  // deno-fmt-ignore
  return [
    timestamp, level, cell(service), outcome, cell(operation), duration_ms, sample_weight,
    cell(http.method), cell(http.path), cell(http.route), http.status, error && 1,
  ].join();
}

/** A table of the events' members, from files of such rows. */
export function readRows(files: string): string {
  return `(SELECT *, {method: method, path: path, route: route, status: status} AS http FROM read_csv(
    ${files}, columns = ${COLUMNS}, auto_detect = false, header = false, hive_partitioning = false,
    quote = '"', escape = '"', new_line = '\\n', max_line_size = ${MOST_LINE_LENGTH}, buffer_size = ${
    2 * MOST_LINE_LENGTH
  }))`;
}
