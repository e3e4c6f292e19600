// @ts-check
// The beginning of a port and its driver, to translate into your language. It knows `open`, `set` and `emit`, which is
// enough for the first cases of `merging/`.
import process from "node:process";

/** @typedef {Record<string, unknown>} Members */

/** @type {(value: unknown) => value is Members} */
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @type {(old: unknown, given: unknown) => unknown} Section 4.1 of the specification. */
function merge(old, given) {
  if (!isObject(old) || !isObject(given)) return given;
  return { ...old, ...Object.fromEntries(Object.entries(given).map(([name, each]) => [name, merge(old[name], each)])) };
}

/** @type {(value: unknown) => void} In another language, flush here. */
const print = (value) => void process.stdout.write(`${JSON.stringify(value)}\n`);

/** @type {Members} */
let envelope = {};
/** @type {unknown} */
let event;

/** @type {(line: string) => void} An operation that it does not know fails its case, and not the run. */
function perform(line) {
  const { op, config, now, id, fields = {} } = JSON.parse(line);
  if (op === "init") envelope = { wide: 1, timestamp: now, level: "info", service: config.service, request_id: id };
  if (op === "open") event = merge(envelope, fields);
  if (op === "set") event = merge(event, fields);
  if (op === "emit") print(merge(event, { duration_ms: 0, outcome: "ok" }));
  if (op === "end") print({ end: true });
}

// Only a line feed ends a line. Some languages' own readers also break at U+2028, which a scenario may hold.
let unread = "";
for await (const chunk of process.stdin.setEncoding("utf8")) {
  const lines = (unread + chunk).split("\n");
  unread = lines.pop() ?? "";
  lines.forEach(perform);
}
