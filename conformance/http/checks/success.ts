import { INFO_RATE } from "../request_ids.ts";
import type { Check, Members } from "../trial.ts";

/** The event of a request that went well, and that sampling kept by its id. */
export const SUCCEEDED: Members = { level: "info", outcome: "ok", error: undefined, sample_weight: 1 / INFO_RATE };

/** Requests that go well (8.2), and their sampling (10). */
export const successChecks: Check[] = [
  {
    name: "success/ambient-field",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/users/42" });
      trial.expectResponse(response, { status: 200, body: "ok" });
      trial.expect("event", event, {
        ...SUCCEEDED,
        "http.method": "GET",
        "http.path": "/users/42",
        "http.status": 200,
        user: { plan: "pro" },
        late: undefined,
      });
      if (typeof event.duration_ms !== "number") trial.problems.push("event: duration_ms: expected a number");
    },
  },
  {
    name: "success/route-template",
    needs: ["route-template"],
    async run(trial) {
      const { event } = await trial.visit({ path: "/users/42" });
      // :id, {id}, {id:int}, [id], <id> and $id are all some framework's own syntax.
      trial.expect("event", event, { "http.route": /^\/?users\/[^\w/]+id\b[^/]*$/ });
    },
  },
  {
    name: "success/no-query-in-path",
    async run(trial) {
      const { event } = await trial.visit({ path: "/users/42?tab=orders&next=/home" });
      trial.expect("event", event, { "http.path": "/users/42" });
    },
  },
  {
    name: "success/path-not-decoded",
    async run(trial) {
      const { event } = await trial.visit({ path: "/users/caf%C3%A9%20au%20lait" });
      trial.expect("event", event, { "http.path": "/users/caf%C3%A9%20au%20lait", "http.status": 200 });
    },
  },
  {
    name: "success/path-redacted",
    async run(trial) {
      for (const address of ["ann@example.com", "ann%40example.com"]) {
        const { event } = await trial.visit({ path: `/users/${address}` });
        trial.expect("event", event, { "http.path": "/users/[REDACTED]" });
      }
    },
  },
  {
    name: "success/no-content",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/status/204" });
      trial.expectResponse(response, { status: 204 });
      trial.expect("event", event, { ...SUCCEEDED, "http.status": 204 });
    },
  },
  {
    name: "success/head",
    async run(trial) {
      const { response, event } = await trial.visit({ method: "HEAD", path: "/users/42" });
      trial.expectResponse(response, { status: 200 });
      trial.expect("event", event, { ...SUCCEEDED, "http.method": "HEAD", "http.status": 200, user: { plan: "pro" } });
    },
  },
  {
    name: "sampling/returned-500-is-kept",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/status/500" }, trial.newId("sampled out"));
      trial.expectResponse(response, { status: 500 });
      trial.expect("event", event, {
        level: "error",
        outcome: "error",
        "http.status": 500,
        error: undefined,
        sample_weight: undefined,
      });
    },
  },
  {
    name: "sampling/info-is-sampled-out",
    async run(trial) {
      // The event's absence is judged when the server has ended.
      const id = trial.newId("sampled out");
      trial.expectResponse(await trial.fetch({ path: "/users/42" }, id), { status: 200, "headers.x-request-id": id });
    },
  },
];
