/**
 * What a webhook is sent.
 *
 * @module
 */
import type { Cause } from "../../questions/why.ts";
import { counted, percent, shorten } from "../../render/quantities.ts";
import type { Trouble } from "./trouble.ts";

/** The plain JSON. docs/serve.md lists its members. */
export interface Alert {
  state: "firing" | "over";
  type: Trouble["type"];
  title: string;
  service: string;
  routes: string[];
  where: string;
  since: string;
  count: number;
  rate?: number;
  baselineRate?: number;
  why?: string;
  fix?: string;
  request_id?: string;
  cause: Pick<Cause, "where" | "conditions" | "rate" | "outsideRate" | "share"> | null;
  link: string;
}

export function alertOf(trouble: Trouble, state: Alert["state"], page: string, found?: Cause): Alert {
  const { type, service, where, since, count } = trouble;
  const link = new URL(page);
  link.search = `${new URLSearchParams({ since, where })}`;
  const cause = found &&
    {
      where: found.where,
      conditions: found.conditions,
      rate: found.rate,
      outsideRate: found.outsideRate,
      share: found.share,
    };
  const common = { service, where, since, count, cause: cause ?? null, link: link.href };
  if (type === "new failure") {
    const { name, message, routes, why, fix, request_id } = trouble;
    const what = `in ${service}: ${shorten(name && name !== "Error" ? `${name}: ${message}` : message, 200)}`;
    const title = state === "firing" ? `New failure ${what}` : `Over: the failure ${what}`;
    return { state, type, title, routes, why, fix, request_id, ...common };
  }
  const { route, rate, baseline } = trouble, baselineRate = baseline.failed / baseline.total;
  const title = state === "firing"
    ? `${route} in ${service} fails ${percent(rate)} of the time, against ${percent(baselineRate)} before`
    : `Over: ${route} in ${service} is back at its usual failure rate`;
  return { state, type, title, routes: [route], rate, baselineRate, ...common };
}

/** Slack reads these three as markup, by which a user's text could call a whole channel or pose as a link. */
const escaped = (text: string): string =>
  shorten(text, 500).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** A message for one of Slack's incoming webhooks, which Mattermost and others take too. */
export function forSlack({ state, title, count, routes, cause, why, fix, link }: Alert): object {
  const details = state === "over" ? [] : [
    `${counted(count, "failure")}${routes.length ? ` on ${routes.slice(0, 3).join(", ")}` : ""}`,
    cause
      ? `Cause: ${cause.where} (${percent(cause.rate)} of those fail, against ${
        percent(cause.outsideRate)
      } of the others)`
      : "Cause: no field stands out",
    why && `Why: ${why}`,
    fix && `Fix: ${fix}`,
  ];
  const text = [title, ...details].filter(Boolean).join("\n").split("\n").map(escaped).join("\n");
  return {
    text: escaped(title),
    blocks: [
      // As plain text, so that no character of a log is formatting.
      { type: "section", text: { type: "plain_text", text: text.slice(0, 2900), emoji: false } },
      { type: "section", text: { type: "mrkdwn", text: `<${link.replaceAll("&", "&amp;")}|Open in wide>` } },
    ],
  };
}
