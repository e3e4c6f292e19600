import assert from "node:assert/strict";
import { test } from "node:test";
import pino from "pino";
import { createError } from "../../core/mod.ts";
import { pinoDestination } from "../../integrations/pino.ts";
import { recording, sleep } from "../events.ts";

function setUp(options = {}) {
  const wide = recording({ level: "debug" }), printed: string[] = [];
  const destination = pinoDestination({ instance: wide.wide, fallback: { write: (line) => printed.push(line) } });
  const lines = () => wide.events[0].logs.map(({ level, message, fields }) => [level, message, fields]);
  return { wide, printed, destination, lines, logger: pino({ level: "trace", ...options }, destination) };
}

test("pino: calls become lines, with bindings, serializers and both redactions", () => {
  const { wide, logger, lines } = setUp({ redact: ["card"], serializers: { user: ({ id }) => id } });
  wide.withLogger("job", () => {
    logger.child({ part: "cart" }).info({ user: { id: 7 }, card: "x", password: "y" }, "Added %d", 3);
    logger.debug({ id: 2n ** 63n + 1n, ratio: 0.12345678901234566, text: '"12345678901234567890' });
    logger.trace("Below wide's threshold");
    logger.warn({ level: "gold", time: "noon", pid: "mine" }, "Own names");
  });
  assert.deepEqual([wide.events.length, wide.events[0].level], [1, "warn"]);
  const { hostname: _, ...own } = lines()[2][2];
  assert.deepEqual(own, { level: "gold", time: "noon", pid: "mine" });
  assert.deepEqual(lines().slice(0, 2), [
    ["info", "Added 3", { part: "cart", user: 7, card: "[Redacted]", password: "[REDACTED]" }],
    ["debug", "", { id: "9223372036854775809", ratio: 0.12345678901234566, text: '"12345678901234567890' }],
  ]);
});

test("pino: an error becomes the event's, with its name, stack, why and fix", () => {
  const { wide, logger } = setUp();
  const err = createError({ message: "Declined", status: 402, why: "No funds", fix: "Try another card" });
  wide.withLogger("job", () => logger.error({ err, order: 7 }, "Charge failed"));
  logger.fatal(new AggregateError([new TypeError("One")], "All failed"));
  logger.error({ err: "only text" }, "Plain");
  const [job, fatal, plain] = wide.events;
  const { stack, ...error } = job.error;
  assert.deepEqual(error, {
    name: "WideError",
    message: "Declined",
    status: 402,
    why: "No funds",
    fix: "Try another card",
  });
  assert.deepEqual([stack, job.level, job.message, job.order], [err.stack, "error", "Charge failed", 7]);
  assert.deepEqual([fatal.level, fatal.message, fatal.error.errors[0].name], ["fatal", undefined, "TypeError"]);
  assert.deepEqual([plain.level, plain.message, plain.err], ["error", "Plain", "only text"]);
});

test("pino: its options for keys, levels and time are followed", () => {
  const { wide, logger, lines } = setUp({
    messageKey: "text",
    errorKey: "failure",
    customLevels: { notice: 35 },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label) => ({ level: label.toUpperCase() }) },
  });
  wide.withLogger("job", () => {
    logger.notice("Custom");
    logger.warn(new RangeError("Slow"));
  });
  const [custom, [level, message, { error }]] = lines();
  assert.deepEqual([custom, level, message, error.name], [["info", "Custom", undefined], "warn", "Slow", "RangeError"]);
});

test("pino: it serves in a multistream, keeps concurrent jobs apart, and can be undone", async () => {
  const { wide, destination, printed } = setUp(), others = [];
  const logger = pino({}, pino.multistream([destination, { write: (line) => others.push(line) }]));
  await Promise.all([5, 1].map((ms) => wide.withLogger(`${ms}`, () => sleep(ms).then(() => logger.warn(`${ms}`)))));
  for (const { operation, logs: [{ level, message, fields }] } of wide.events) {
    assert.deepEqual([level, message, fields], ["warn", operation, undefined]);
  }
  destination.restore();
  logger.info("As before");
  assert.deepEqual([wide.events.length, others.length, printed], [2, 3, [others[2]]]);
});
