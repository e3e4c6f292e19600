import type { JsonObject } from "../../runner/json.ts";
import { show } from "../../runner/show.ts";
import type { Exchange } from "../exchange.ts";
import type { Check, Trial } from "../trial.ts";
import { SUCCEEDED } from "./success.ts";

/** The stream waits 300 ms, by a timer that may be coarser than the library's clock. */
const LEAST_STREAM_MS = 280;

/** A stalled runner reads both pieces of an unbuffered stream at once, but not this many times in a row. */
const STREAM_ATTEMPTS = 5;

const hasOutcome = (event: JsonObject): boolean => "outcome" in event;

/** Requests `/slow`, and waits for the line by which its handler shows that it has started. */
async function openSlow(trial: Trial, id: string): Promise<Exchange> {
  const exchange = trial.open({ path: "/slow" }, id);
  const line = await trial.event(id, 'the one-line event "waiting"', (event) => !hasOutcome(event));
  trial.expect("one-line event", line, { level: "info", message: "waiting", http: undefined });
  return exchange;
}

async function openBroken(trial: Trial): Promise<{ response: Exchange; event: JsonObject }> {
  const id = trial.newId();
  const response = trial.open({ path: "/broken" }, id);
  await trial.server.until("the end of the response to GET /broken", () => response.state !== "open");
  return { response, event: await trial.event(id) };
}

/** The ways in which a request ends (8.3, 7.5). The last of them ends the server. */
export const endingChecks: Check[] = [
  {
    name: "stream/event-ends-with-the-body",
    needs: ["streaming"],
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/stream" });
      trial.expectResponse(response, { status: 200, body: "first\nlast\n" });
      trial.expect("event", event, { ...SUCCEEDED, "http.status": 200, streamed: true });
      if (!(Number(event.duration_ms) >= LEAST_STREAM_MS)) {
        trial.problems.push(`event: duration_ms: expected at least ${LEAST_STREAM_MS}, got ${show(event.duration_ms)}`);
      }
    },
  },
  {
    name: "stream/body-is-not-buffered",
    needs: ["streaming"],
    async run(trial) {
      for (let attempt = 0; attempt < STREAM_ATTEMPTS; attempt++) {
        const id = trial.newId();
        const response = trial.open({ path: "/stream" }, id);
        // Chunks alone would prove nothing: a buffered body keeps its framing.
        await trial.server.until("the body of GET /stream", () => response.body !== "" || response.state !== "open");
        const cameAlone = response.body === "first\n";
        await trial.server.until("the end of GET /stream", () => response.state !== "open");
        await trial.event(id);
        if (cameAlone) return;
      }
      trial.problems.push(
        `response: in ${STREAM_ATTEMPTS} requests, "first\\n" never arrived before the rest of the body`,
      );
    },
  },
  {
    name: "stream/failure-is-recorded",
    needs: ["streaming"],
    async run(trial) {
      const { response, event } = await openBroken(trial);
      trial.expectResponse(response, { status: 200, body: /^first\n/ });
      trial.expect("event", event, {
        level: "error",
        outcome: "error",
        "http.status": 200,
        "error.message": "stream broke",
      });
    },
  },
  {
    name: "stream/failure-reaches-the-client",
    needs: ["streaming", "cut-connection"],
    async run(trial) {
      const { response } = await openBroken(trial);
      if (response.state !== "cut") trial.problems.push("response: a body that failed ended as if it were whole");
    },
  },
  {
    name: "abort/before-the-headers",
    needs: ["early-disconnect"],
    async run(trial) {
      const id = trial.newId();
      (await openSlow(trial, id)).leave();
      const event = await trial.event(id);
      trial.expect("event", event, {
        level: "warn",
        outcome: "aborted",
        "http.path": "/slow",
        "http.status": undefined,
      });
    },
  },
  {
    name: "abort/during-the-body",
    needs: ["streaming", "body-disconnect"],
    async run(trial) {
      const id = trial.newId();
      const response = trial.open({ path: "/drip" }, id);
      await trial.server.until("the body of GET /drip", () => response.body !== "" || response.state !== "open");
      response.leave();
      trial.expect("event", await trial.event(id), { level: "warn", outcome: "aborted", "http.status": 200 });
    },
  },
  {
    name: "upgrade/ends-the-event",
    needs: ["upgrade"],
    async run(trial) {
      const id = trial.newId();
      const headers = {
        connection: "Upgrade",
        upgrade: "websocket",
        "sec-websocket-version": "13",
        "sec-websocket-key": btoa("wide conformance"),
      };
      trial.expectResponse(await trial.fetch({ path: "/socket", headers }, id), { status: 101 });
      trial.expect("event", await trial.event(id), { ...SUCCEEDED, "http.status": 101 });
    },
  },
  {
    name: "shutdown/open-request-is-interrupted",
    needs: ["interrupt"],
    async run(trial) {
      const { server } = trial;
      const id = trial.newId();
      await openSlow(trial, id);
      server.child.signal("SIGTERM");
      await server.until("the server to end after SIGTERM", () => server.ending !== undefined);
      if (server.ending?.signal !== "SIGTERM" && server.ending?.code !== 143) {
        trial.problems.push(`the server ${server.ending?.description}; expected SIGTERM or status 143`);
      }
      trial.expect("event", await trial.event(id), {
        level: "warn",
        outcome: "interrupted",
        "http.path": "/slow",
        "http.status": undefined,
      });
    },
  },
];
