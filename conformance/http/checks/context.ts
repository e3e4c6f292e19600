import { Agent } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Exchange } from "../exchange.ts";
import type { Check, Trial } from "../trial.ts";
import { SUCCEEDED } from "./success.ts";

const CONCURRENT = 200;

/** Twice the 200 ms after which `/health` makes its late write. */
const LATE_WRITE_MS = 400;

/** Posts many bodies at once, and expects each in its own response and its own event. */
async function postConcurrently(trial: Trial, agent?: Agent): Promise<Exchange[]> {
  const ids = Array.from({ length: CONCURRENT }, () => trial.newId());
  const bodyOf = (id: string): string[] => ["body of ", `request_${id}`];
  const headers = { "content-type": "text/plain" };
  const responses = ids.map((id) =>
    trial.open({ method: "POST", path: "/echo", headers, body: bodyOf(id), agent }, id)
  );
  for (const [index, id] of ids.entries()) {
    const [response, text] = [responses[index], bodyOf(id).join("")];
    await trial.server.until("the response to POST /echo", () => response.state !== "open");
    if (response.state === "cut") throw new Error(`the response to POST /echo was cut off: ${response.failure}`);
    trial.expectResponse(response, { status: 200, body: text, "headers.x-request-id": id });
    trial.expect("event", await trial.event(id), { ...SUCCEEDED, "http.method": "POST", first: text, second: text });
  }
  return responses;
}

/** Which event a write lands in (7.1, 7.4, 8.5). */
export const contextChecks: Check[] = [
  {
    name: "context/late-write",
    needs: ["background"],
    async run(trial) {
      const { id, event } = await trial.visit({ path: "/late" });
      trial.expect("event", event, { ...SUCCEEDED, "http.status": 200, after: undefined, late: undefined });
      trial.expect("late event", await trial.event(id, "a late event"), {
        level: "info",
        late: true,
        after: true,
        http: undefined,
        outcome: undefined,
      });
    },
  },
  {
    name: "context/fork",
    async run(trial) {
      // The handler waits for the fork, so the fork's event is the first.
      const { id, event: fork } = await trial.visit({ path: "/fork" });
      trial.expect("fork's event", fork, {
        ...SUCCEEDED,
        operation: "child",
        forked: true,
        parent: undefined,
        http: undefined,
      });
      trial.expect("event", await trial.event(id), {
        ...SUCCEEDED,
        "http.status": 200,
        parent: true,
        forked: undefined,
      });
    },
  },
  {
    name: "context/excluded-route",
    async run(trial) {
      // Writes that escape to no event at all get new ids, half of which are sampled out; so ask many times.
      for (let request = 0; request < 20; request++) {
        trial.expectResponse(await trial.fetch({ path: "/health" }, trial.newId()), { status: 200, body: "ok" });
      }
      // The absence of events is judged when the server has ended.
      await sleep(LATE_WRITE_MS);
      const { event } = await trial.visit({ path: "/users/42" });
      trial.expect("next event", event, { probe: undefined, after: undefined });
    },
  },
  {
    name: "context/concurrent-requests",
    async run(trial) {
      await postConcurrently(trial);
    },
  },
  {
    name: "context/kept-alive-connections",
    needs: ["keep-alive"],
    async run(trial) {
      const agent = new Agent({ keepAlive: true, maxSockets: CONCURRENT });
      try {
        await postConcurrently(trial, agent);
        const again = await postConcurrently(trial, agent);
        if (!again.some(({ reusedConnection }) => reusedConnection)) {
          trial.problems.push("no connection was kept alive");
        }
      } finally {
        agent.destroy();
      }
    },
  },
  {
    name: "context/nothing-carries-over",
    async run(trial) {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      try {
        await trial.visit({ path: "/users/42", agent });
        await trial.visit({ path: "/problem", agent });
        const { event } = await trial.visit({ path: "/status/200", agent });
        trial.expect("third event", event, { ...SUCCEEDED, user: undefined, logs: undefined });
      } finally {
        agent.destroy();
      }
    },
  },
];
