import type { Call } from "../exchange.ts";
import type { Check, Members, Trial } from "../trial.ts";

const UUID_V4 = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/;
const PARENT_SPAN = "00f067aa0ba902b7";
const NO_TRACE: Members = { trace_id: undefined, span_id: undefined, parent_span_id: undefined };

const traceparent = (traceId: string): string => `00-${traceId}-${PARENT_SPAN}-01`;

/** Sends the headers, and expects the id in the response and in an event that has these members. */
async function expectId(
  trial: Trial,
  headers: Call["headers"],
  id: string | RegExp,
  members: Members = {},
): Promise<string> {
  // A 400 is at `warn`, which is kept whatever id the server makes up.
  const response = await trial.fetch({ path: "/status/400", headers });
  trial.expectResponse(response, { status: 400, "headers.x-request-id": id });
  const answered = response.headers["x-request-id"];
  if (answered !== undefined) trial.expect("event", await trial.event(answered), { level: "warn", ...members });
  return answered;
}

/** Request ids and trace context (8.1). */
export const idChecks: Check[] = [
  {
    name: "id/x-request-id-comes-first",
    async run(trial) {
      const [id, other, trace] = ["Req_1.a:b/c+d=e-".repeat(8), trial.newId(), trial.newId()];
      const headers = { "x-request-id": id, "x-correlation-id": other, traceparent: traceparent(trace) };
      await expectId(trial, headers, id, { trace_id: trace });
    },
  },
  {
    name: "id/x-correlation-id-comes-second",
    async run(trial) {
      const id = trial.newId();
      await expectId(trial, { "x-correlation-id": id, traceparent: traceparent(trial.newId()) }, id);
      const next = trial.newId();
      await expectId(trial, { "x-request-id": "not sane", "x-correlation-id": next }, next);
    },
  },
  {
    name: "id/traceparent-comes-third",
    async run(trial) {
      const id = trial.newId();
      const newSpan = new RegExp(`^(?!${PARENT_SPAN})[0-9a-f]{16}$`);
      const members = { trace_id: id, parent_span_id: PARENT_SPAN, span_id: newSpan };
      await expectId(trial, { traceparent: traceparent(id) }, id, members);
    },
  },
  {
    name: "id/invalid-traceparent-is-ignored",
    async run(trial) {
      await expectId(trial, { traceparent: traceparent("0".repeat(32)) }, UUID_V4, NO_TRACE);
    },
  },
  {
    name: "id/new-for-each-request",
    async run(trial) {
      const first = await expectId(trial, {}, UUID_V4, NO_TRACE);
      const second = await expectId(trial, {}, UUID_V4, NO_TRACE);
      if (first === second) trial.problems.push("two requests got the same new id");
    },
  },
  {
    name: "id/6000-characters-are-replaced",
    async run(trial) {
      await expectId(trial, { "x-request-id": "a".repeat(6000) }, UUID_V4);
    },
  },
  {
    name: "id/unsafe-characters-are-replaced",
    async run(trial) {
      await expectId(trial, { "x-request-id": '"><b>' }, UUID_V4);
    },
  },
  {
    name: "id/sent-twice-is-replaced",
    async run(trial) {
      await expectId(trial, { "x-request-id": [trial.newId(), trial.newId()] }, UUID_V4);
    },
  },
];
