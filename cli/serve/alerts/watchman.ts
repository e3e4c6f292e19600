/**
 * Looks for trouble from time to time, and tells a webhook. What it has told, and has yet to, outlasts a restart.
 *
 * @module
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { messageOf, type Warn } from "../../../core/host/warn.ts";
import { parseObject } from "../../input/json_scanner.ts";
import { parseDuration } from "../../input/spellings.ts";
import { replaceFile } from "../../parquet_store/durable.ts";
import type { Cause, Why } from "../../questions/why.ts";
import { UserError } from "../../user_error.ts";
import type { Lane } from "../lane.ts";
import { type AlertSettings, isWebAddress } from "../settings.ts";
import { type Alert, alertOf, forSlack } from "./messages.ts";
import type { Look, Memory, Trouble, Watch } from "./trouble.ts";

export interface Webhook extends Watch {
  url: string;
  isForSlack: boolean;
  link?: string;
}

interface State {
  memory: Memory | null;
  unsent: Alert[];
}

const LOOKS_PER_WINDOW = 20;
const [SEND_MS, MOST_UNSENT] = [10_000, 100];
/** The cause is looked for against so many windows, which keeps that quick on a busy server. */
const WINDOWS_OF_A_CAUSE = 3;

export function webhookOf(settings: AlertSettings): Webhook | undefined {
  const { url = process.env.WIDE_WEBHOOK_URL?.trim(), format, link, window = "5m", baseline = "1h" } = settings;
  if (!url && !Object.keys(settings).length) return;
  if (!isWebAddress(url)) throw new UserError("alerts need a webhook's URL, in WIDE_WEBHOOK_URL or serve.alerts.url");
  const isForSlack = format ? format === "slack" : new URL(url!).hostname === "hooks.slack.com";
  return {
    url: url!,
    isForSlack,
    windowMs: parseDuration(window)!,
    baselineMs: parseDuration(baseline)!,
    ...link && { link },
  };
}

async function causeOf(trouble: Trouble, { windowMs, baselineMs }: Watch, lane: Lane): Promise<Cause | undefined> {
  const since = new Date(Date.now() - windowMs).toISOString(), isNew = trouble.type === "new failure";
  const { answer }: { answer: Why } = JSON.parse(
    await lane.run("ask", [{
      question: "why",
      filters: { since, where: isNew ? [] : [trouble.where] },
      given: {
        subject: isNew ? trouble.where : "errors",
        baseline: Math.min(baselineMs, WINDOWS_OF_A_CAUSE * windowMs),
      },
    }]),
  );
  return answer.causes[0];
}

/** Throws if it should be tried again. */
async function post(alert: Alert, { url, isForSlack }: Webhook, warn: Warn): Promise<void> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(isForSlack ? forSlack(alert) : alert),
    redirect: "manual",
    signal: AbortSignal.timeout(SEND_MS),
  }).catch((error) => {
    // The address is the webhook's secret.
    throw new Error(messageOf(error).replaceAll(url, "the webhook"));
  });
  const refusal = `it answered ${response.status}: ${(await response.text()).slice(0, 200)}`;
  if ([400, 413, 422].includes(response.status)) warn("the webhook refused an alert", `${refusal}. ${alert.title}`);
  else if (!response.ok) throw new Error(refusal);
}

export async function keepWatch(
  webhook: Required<Webhook>,
  folder: string,
  lane: Lane,
  warn: Warn,
  signal: AbortSignal,
): Promise<void> {
  const path = join(folder, "alerts.json"), { windowMs, baselineMs, link } = webhook;
  const state: State = { memory: null, unsent: [], ...existsSync(path) && parseObject(readFileSync(path, "utf8")) };
  // A full disk is no reason to stay silent.
  const save = (): Promise<void> =>
    replaceFile(path, JSON.stringify(state)).catch((error) => warn("what has been alerted cannot be saved", error));

  async function look(): Promise<void> {
    const { memory, begun, over }: Look = JSON.parse(await lane.run("watch", [state.memory, { windowMs, baselineMs }]));
    const alerts = over.map((trouble) => alertOf(trouble, "over", link));
    for (const trouble of begun) {
      const cause = await causeOf(trouble, webhook, lane).catch((error) => void warn("an alert has no cause", error));
      alerts.push(alertOf(trouble, "firing", link, cause));
    }
    signal.throwIfAborted();
    state.memory = memory;
    state.unsent = [...state.unsent, ...alerts].slice(-MOST_UNSENT);
    if (alerts.length) await save();
  }

  async function tellAll(): Promise<void> {
    while (state.unsent.length) {
      await post(state.unsent[0], webhook, warn);
      state.unsent.shift();
      await save();
    }
  }

  while (!signal.aborted) {
    await look().catch((error) => signal.aborted || warn("the events cannot be looked at for alerts", error));
    await tellAll().catch((error) => warn("an alert has not reached the webhook, and will be sent again", error));
    await setTimeout(windowMs / LOOKS_PER_WINDOW, undefined, { signal }).catch(() => {});
  }
}
