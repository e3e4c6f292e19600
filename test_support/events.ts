import assert from "node:assert/strict";
import { Ajv2020 } from "ajv/dist/2020.js";
import { createWide, type Wide, type WideEvent, type WideOptions } from "../core/mod.ts";
import schema from "../schema/event.schema.json" with { type: "json" };

const validate = new Ajv2020({ validateFormats: false }).compile(schema);

/** Parses a line, and fails unless it is one valid event. */
export function parseEvent(line: string): WideEvent {
  assert.ok(!line.includes("\n") && line.isWellFormed(), "an event is one line of well-formed text");
  const event = JSON.parse(line);
  assert.ok(validate(event), `${JSON.stringify(validate.errors)} in ${line.slice(0, 2000)}`);
  return event as unknown as WideEvent;
}

/** An isolated instance with the lines that it has written. Reading `events` validates them. */
export function recording(options: WideOptions = {}): Wide & { lines: string[]; events: WideEvent[]; wide: Wide } {
  const lines: string[] = [];
  const wide = createWide({
    service: "test",
    level: "info",
    exitHooks: false,
    drains: [{
      name: "lines",
      open: ({ counts }) => ({
        write(_event, line) {
          lines.push(line);
          counts.delivered++;
        },
      }),
    }],
    ...options,
  });
  return {
    ...wide,
    wide,
    lines,
    get events() {
      return lines.map(parseEvent);
    },
  };
}

/** Runs `fn`, and gives what wide wrote to standard error meanwhile. */
export async function warningsOf(fn: () => unknown): Promise<string[]> {
  const original = console.error;
  const warnings: string[] = [];
  console.error = (...parts) => warnings.push(String(parts.at(-1)));
  try {
    await fn();
  } finally {
    console.error = original;
  }
  return warnings;
}

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until a condition holds, and fails if it has not after ten seconds. */
export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 10_000; !condition(); await sleep(5)) {
    assert.ok(Date.now() < deadline, `timed out waiting for ${condition}`);
  }
}
