import type { JsonSql, Sql } from "../filter/dialect.ts";

/** ClickHouse's dialect, with the parameters that have been bound through it. */
export function clickhouseSql(): Sql & { parameters: Record<string, string> } {
  const parameters: Record<string, string> = {};
  const names = new Map<string, string>();
  // A parameter's value is read as a field of tab-separated text.
  const escape = (value: string): string =>
    value.replace(/[\\\t\n]/g, (character) => JSON.stringify(character).slice(1, -1));
  // Each value is bound once, since a server takes only so many parameters.
  function text(value: string): string {
    if (!names.has(value)) names.set(value, `p${names.size + 1}`);
    parameters[`param_${names.get(value)}`] = escape(value);
    return `{${names.get(value)}:String}`;
  }

  function reading(json: string, depth: number): JsonSql {
    // ClickHouse counts an array's items from 1.
    const place = (steps: string[]): string =>
      [json, ...steps.map((step) => /^\d{1,6}$/.test(step) ? Number(step) + 1 : text(step))].join(", ");
    return {
      at: (steps) => `JSONExtract(${place(steps)}, 'Nullable(String)')`,
      holdsNull: (steps) => `JSONExtractRaw(${place(steps)}) = 'null'`,
      anyItem(steps, test) {
        const item = `item_${depth}`;
        return `arrayExists(${item} -> ${test(reading(item, depth + 1))}, JSONExtractArrayRaw(${place(steps)}))`;
      },
    };
  }
  const event = reading("event", 0);
  return {
    ...event,
    parameters,
    text,
    numberAt: (steps) => `toFloat64OrNull(${event.at(steps)})`,
    numberIs: (value, order, bound) => `toFloat64OrNull(${value}) ${order} ${bound}`,
    integerIs: (value, order, bound) => `toInt256OrNull(${value}) ${order} toInt256('${bound}')`,
    start: (value, count) => `substringUTF8(${value}, 1, ${count})`,
    matches: (value, pattern) => `match(${value}, ${pattern})`,
    replaceAll: (value, pattern, replacement) => `replaceRegexpAll(${value}, ${pattern}, ${replacement})`,
    containsFolded: (value, part) => `position(lowerUTF8(${value}), ${part}) > 0`,
    // On the column itself, so that whole partitions are passed over.
    timeIs: (order, ms) => `timestamp ${order} fromUnixTimestamp64Milli(toInt64(${ms}), 'UTC')`,
    hash: (value) => `toInt64(bitShiftRight(cityHash64(${value}), 11))`,
    double: (number) => `coalesce(toFloat64(${number}), nan)`,
  };
}
