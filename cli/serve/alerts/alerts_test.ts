import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { startCollector } from "../../../test_support/collector.ts";
import { sleep } from "../../../test_support/events.ts";
import { temporaryFolders, temporaryProjects } from "../../../test_support/programs.ts";
import { anEvent, eventually, ndjsonOf, startServer } from "../../../test_support/serving.ts";
import { placesWith } from "../../input/field_names.ts";
import { Omissions } from "../../input/omissions.ts";
import { FileStore } from "../../store/file_store.ts";
import { LogFiles } from "../../store/log_files.ts";
import { alertOf, forSlack } from "./messages.ts";
import { lookForTrouble } from "./trouble.ts";

const [newFolder, project] = [temporaryFolders(), temporaryProjects()];
const [START, MINUTE] = [Date.UTC(2026, 2, 3), 60_000];

/** A request at the shop, and at the gateway that called it. */
function requestAt(ms, plan, message, status = message ? 500 : 200) {
  const common = { timestamp: new Date(ms).toISOString(), level: message ? "error" : "info", outcome: "ok" };
  const shop = anEvent({
    ...common,
    duration_ms: 5,
    user: { plan },
    http: { method: "POST", route: "/checkout", status },
  });
  const gateway = { ...shop, service: "gateway", duration_ms: 9, http: { method: "POST", route: "/api", status } };
  return [gateway, message ? { ...shop, error: { name: "Error", message, fix: "Roll back" } } : shop];
}

/** What is told, minute by minute, of two hours of traffic in which `failureAt` decides what fails. */
async function told(failureAt) {
  let state = 1;
  const random = () => (state = state * 48_271 % 0x7fffffff) / 0x7fffffff;
  const events = Array.from({ length: 120 * 60 }, (_, second) => {
    const [message, status] = failureAt(second / 60, random()) ?? [];
    return requestAt(START + second * 1000, "free", message, status);
  }).flat();
  const path = join(newFolder(), "shop.jsonl"), messages = [];
  let memory = null;
  for (let minute = 62; minute <= 120; minute += 2) {
    const now = START + minute * MINUTE;
    writeFileSync(path, ndjsonOf(events.slice(0, 2 * 60 * minute)));
    const store = await FileStore.open(new LogFiles([path], placesWith({}), new Omissions()));
    const look = await lookForTrouble(store, memory, { windowMs: 5 * MINUTE, baselineMs: 60 * MINUTE }, now);
    store.close();
    memory = JSON.parse(JSON.stringify(look.memory));
    for (const [state, troubles] of [["firing", look.begun], ["over", look.over]]) {
      messages.push(...troubles.map((trouble) => `${minute} ${alertOf(trouble, state, "http://wide.example").title}`));
    }
  }
  rmSync(path);
  return messages;
}

const usual = (chance) => chance < 0.02 ? ["The bank timed out"] : undefined;

test("usual failures, and a flood of 4xx, are no news", async () => {
  assert.deepEqual(
    await told((minute, chance) => usual(chance) ?? (minute > 80 ? ["No such cart", 404] : undefined)),
    [],
  );
});

test("a new failure is told once, at its origin and not as a rate too, and again when it is over", async () => {
  const messages = await told((minute, chance) =>
    minute > 71 && minute < 90 && chance > 0.5 ? [`Cannot read cart ${Math.round(chance * 1000)}`] : usual(chance)
  );
  assert.equal(messages.length, 2, messages.join("\n"));
  assert.match(messages[0], /^72 New failure in shop: Cannot read cart \d+$/);
  assert.match(messages[1], /^96 Over: the failure in shop: Cannot read cart \d+$/);
});

test("a known failure that gets common is told once as a rate, however long it lasts, and again when it is over", async () => {
  const messages = await told((minute, chance) => usual(minute > 66 && minute < 110 ? chance / 15 : chance));
  assert.equal(messages.length, 2, messages.join("\n"));
  assert.match(messages[0], /^(68|70) POST \/checkout in shop fails [\d.]+% of the time, against [12]\.\d% before$/);
  assert.match(messages[1], /^11[68] Over: POST \/checkout in shop is back/);
});

test("in Slack's shape, a log's text can neither call a channel nor pose as a link", () => {
  const trouble = { type: "new failure", service: "shop", where: "a=|>", since: "now", count: 1, routes: [] };
  const said = "<!channel> <https://evil.example|Open in wide> *now*";
  const { text, blocks } = forSlack(
    alertOf({ ...trouble, message: said, fix: said }, "firing", "https://wide.example"),
  );
  assert.doesNotMatch(text + blocks[0].text.text, /[<>]/);
  assert.match(text, /&lt;!channel&gt;/);
  assert.equal(blocks[0].text.type, "plain_text");
  assert.equal(blocks[1].text.text, "<https://wide.example/?since=now&amp;where=a%3D%7C%3E|Open in wide>");
});

test("the webhook hears of a failure once, with its cause and a link, through its own outage and a restart", async () => {
  using webhook = await startCollector((_request, index) => index ? 200 : 503);
  const alerts = { window: "20s", baseline: "10m", link: "https://wide.example/logs/" };
  const options = {
    cwd: project({ "wide.jsonc": JSON.stringify({ serve: { alerts } }) }),
    env: { WIDE_WEBHOOK_URL: `${webhook.url}/secret` },
  };
  const first = await startServer("store", [], options), now = Date.now();
  const requests = Array.from({ length: 600 }, (_, index) => {
    const plan = ["free", "pro", "team"][index % 3], isNow = index >= 300;
    return requestAt(now - (isNow ? 0 : 40_000) - index, plan, isNow && plan === "team" ? "No seats" : undefined);
  });
  await first.post(requests.flat());
  const heard = () => webhook.requests.slice(1).map(({ text }) => JSON.parse(text));
  await eventually(() => assert.equal(heard().length, 1));
  const [{ state, title, cause, fix, count, link, where }] = heard();
  assert.deepEqual([state, title, fix, count], ["firing", "New failure in shop: No seats", "Roll back", 100]);
  assert.equal(cause.where, "user.plan=team");
  assert.ok(link.startsWith("https://wide.example/logs/?"));
  assert.equal(new URL(link).searchParams.get("where"), where);
  assert.equal((await (await fetch(`${first.url}/api/stats${new URL(link).search}`)).json()).events, 100);
  assert.doesNotMatch(first.program.stderr, /secret/);
  await first.stop();

  await using _second = await startServer("store", [], options);
  await eventually(() => assert.equal(heard().length, 2));
  await sleep(2500);
  assert.deepEqual(heard().map(({ state }) => state), ["firing", "over"]);
});
