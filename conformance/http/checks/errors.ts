import { differences } from "../../runner/compare.ts";
import type { JsonObject } from "../../runner/json.ts";
import { schemaProblems } from "../../runner/schema.ts";
import { show } from "../../runner/show.ts";
import type { Exchange } from "../exchange.ts";
import type { Check, Trial } from "../trial.ts";
import { SUCCEEDED } from "./success.ts";

const FOR_THE_CLIENT = {
  status: 402,
  code: "card_declined",
  why: "The issuer declined the card",
  fix: "Try another card",
  link: "https://example.com/errors/card-declined",
  data: { retry: false },
};

/** Expects exactly this problem, so that any member that leaks is a difference. */
function expectProblem(trial: Trial, response: Exchange, problem: JsonObject): void {
  trial.expectResponse(response, {
    status: problem.status,
    "headers.content-type": /^application\/problem\+json\s*(;|$)/,
  });
  let body: JsonObject;
  try {
    body = JSON.parse(response.body);
  } catch {
    trial.problems.push(`response: body: expected JSON, got ${show(response.body)}`);
    return;
  }
  for (const text of [...schemaProblems("problem", body), ...differences(problem, body)]) {
    trial.problems.push(`response body: ${text}`);
  }
}

const NOT_FOUND = { level: "warn", outcome: "ok", error: undefined, "http.status": 404 };

/** Errors thrown out of a handler (8.3, 8.4), and throws that are not errors. */
export const errorChecks: Check[] = [
  {
    name: "error/created-error-is-a-problem-response",
    async run(trial) {
      const { id, response, event } = await trial.visit({ path: "/problem" });
      expectProblem(trial, response, {
        ...FOR_THE_CLIENT,
        type: FOR_THE_CLIENT.link,
        title: "Payment Required",
        detail: "Payment failed",
        request_id: id,
      });
      trial.expect("event", event, { level: "warn", outcome: "error", "http.status": 402, logs: undefined });
      trial.expect("event", event, {
        ...Object.fromEntries(Object.entries(FOR_THE_CLIENT).map(([name, value]) => [`error.${name}`, value])),
        "error.name": "WideError",
        "error.message": "Payment failed",
        "error.stack": /\S/,
        "error.internal": { processor: "acquirer-7" },
        "error.cause.message": "gateway said no",
      });
    },
  },
  {
    name: "error/unexpected-error-is-opaque",
    async run(trial) {
      const { id, response, event } = await trial.visit({ path: "/crash" }, trial.newId("sampled out"));
      expectProblem(trial, response, {
        type: "about:blank",
        title: "Internal Server Error",
        status: 500,
        request_id: id,
      });
      trial.expect("event", event, {
        level: "error",
        outcome: "error",
        "http.status": 500,
        "error.message": "no route to postgres://app:[REDACTED]@db/shop",
        logs: undefined,
      });
      for (const [where, value] of Object.entries({ event, "response headers": response.headers })) {
        if (JSON.stringify(value).includes("hunter2")) trial.problems.push(`${where}: the password hunter2 shows`);
      }
    },
  },
  {
    name: "error/application-handler-wins",
    needs: ["error-handler"],
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/mapped" });
      trial.expectResponse(response, { status: 400, body: "mapped" });
      trial.expect("event", event, {
        level: "warn",
        outcome: "error",
        "http.status": 400,
        "error.message": "bad input",
      });
    },
  },
  {
    name: "error/redirect-is-no-error",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/redirect" });
      trial.expect("response", { status: String(response.status) }, { status: /^3\d\d$/ });
      trial.expectResponse(response, { "headers.location": /\/users\/1$/ });
      trial.expect("event", event, { ...SUCCEEDED, "http.status": response.status });
    },
  },
  {
    name: "error/not-found-is-no-error",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/not-found" });
      trial.expectResponse(response, { status: 404 });
      trial.expect("event", event, NOT_FOUND);
    },
  },
  {
    name: "error/unknown-path-has-no-route",
    async run(trial) {
      const { response, event } = await trial.visit({ path: "/no/such/page" });
      trial.expectResponse(response, { status: 404 });
      trial.expect("event", event, { ...NOT_FOUND, "http.path": "/no/such/page", "http.route": undefined });
    },
  },
];
