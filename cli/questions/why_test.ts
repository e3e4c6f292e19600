import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { wide, wideJson } from "../../test_support/command.ts";
import { LENGTH_MS, timeAt, writeIncidents } from "../../test_support/incidents.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { between, compare, EVERYTHING } from "../filter/tree.ts";
import { placesWith } from "../input/field_names.ts";
import { Omissions } from "../input/omissions.ts";
import { FileStore } from "../store/file_store.ts";
import { LogFiles } from "../store/log_files.ts";
import { FAILING, SLOW, why } from "./why.ts";

const file = join(temporaryFolders()(), "shop.jsonl");

async function ask(plan, subject = FAILING, options = {}) {
  if (plan) writeIncidents(file, plan);
  const store = await FileStore.open(new LogFiles([file], placesWith({}), new Omissions()));
  return await why(store, options.filter ?? EVERYTHING, subject, options).finally(() => store.close());
}
const spelled = ({ causes }) => causes.map(({ where }) => where.split(" ").sort().join(" "));
const assertNear = (time, share) =>
  assert.ok(Math.abs(Date.parse(time) - Date.parse(timeAt(share))) < LENGTH_MS / 40, time);

const OUTAGE = {
  effect: "timeout",
  chance: 0.96,
  hits: ({ provider, region, at }) => provider === "adyen" && region === "eu-west" && at > 0.5 && at < 0.7,
};
const BUG = {
  effect: "crash",
  chance: 0.5,
  hits: ({ version, plan, device }) => version === "1.5" && plan === "team" && device === "ios",
};

test("two incidents are two causes, each with the fields of several services and its own time", async () => {
  for (const seed of [1, 2, 3]) {
    const answer = await ask({ seed, requests: 12_000, kept: seed === 3 ? 0.3 : 1, incidents: [OUTAGE, BUG] });
    assert.deepEqual(spelled(answer), [
      "device=ios user.plan=team version=1.5",
      "payment.provider=adyen region=eu-west",
    ]);
    const [bug, outage] = answer.causes;
    assert.deepEqual([bug.began, bug.ended, bug.conditions.find(({ field }) => field === "version").service], [
      null,
      null,
      "shop",
    ]);
    assertNear(outage.began, 0.5);
    assertNear(outage.ended, 0.7);
    assert.ok(outage.rate > 0.85 && outage.outsideRate < 0.05 && Math.abs(bug.rate - 0.5) < 0.1);
    assert.deepEqual([outage.grew[0].service, outage.grew[0].name], ["payments", "provider"]);
  }
  assert.match(
    (await wide(["why", file])).stdout,
    /requests \(\d+%\) where .*payment.provider=adyen.*\n {2}rate +\d+% of those, against .*\n {2}when .* and over\n {2}grew +provider \[payments]: 4.\d\d s|5.00 s/,
  );
});

test("incidents that share a condition stay apart", async () => {
  const both = (one) => ({ effect: "timeout", chance: 0.7, hits: (order) => order.provider === "adyen" && one(order) });
  for (
    const [other, expected] of [[({ plan }) => plan === "pro", "user.plan=pro"], [
      ({ tags }) => tags[1] === "ad",
      "tags[]=ad",
    ]]
  ) {
    const answer = await ask({
      requests: 12_000,
      incidents: [both(({ region }) => region === "eu-west"), both(other)],
    });
    assert.deepEqual(spelled(answer).sort(), [
      "payment.provider=adyen region=eu-west",
      `payment.provider=adyen ${expected}`,
    ]);
  }
});

test("a threshold falls at the true edge, and a route is named in place of what its events carry", async () => {
  const crash = (hits) => ({ requests: 8000, incidents: [{ effect: "crash", chance: 0.4, hits }] });
  const answer = await ask(crash(({ items }) => items > 20));
  assert.deepEqual(answer.causes.map(({ conditions }) => conditions), [[{
    field: "cart.items",
    operator: ">",
    value: 20,
  }]]);
  assert.equal(answer.findings[0].value, 21);
  const [{ conditions: [{ operator, value }] }] = (await ask(crash(({ cents }) => cents < 5000))).causes;
  assert.ok(operator === "<" && Math.abs(value - 5000) < 150, value);
  assert.deepEqual(spelled(await ask(crash(({ route }) => route === "/checkout"))), ["http.route=/checkout"]);
});

test("with a baseline, what was always wrong does not hide what is new", async () => {
  const always = { effect: "crash", chance: 0.3, hits: ({ device }) => device === "web" };
  const deploy = { effect: "crash", chance: 0.3, hits: ({ plan, at }) => plan === "pro" && at > 0.8 };
  const flags = [
    "why",
    "--since",
    timeAt(0.8),
    writeIncidents(file, { requests: 12_000, incidents: [always, deploy] }),
  ];
  assert.equal(spelled(await wideJson(flags))[0], "device=web");
  const answer = await wideJson([...flags, "--baseline", "4h"]);
  assert.match(spelled(answer).join(), /^user.plan=pro$/);
  assert.ok(answer.causes[0].rate > 0.3 && Math.abs(answer.causes[0].baselineRate - 0.11) < 0.03);
  assertNear(answer.causes[0].began, 0.8);
  assert.match((await wide(["why", file, "--baseline", "4h"])).stderr, /before --since, which is missing/);
});

test("a new version is a cause from when it came, and an outage of everything has a time but no cause", async () => {
  const incidents = [{ effect: "crash", chance: 0.2, hits: ({ version }) => version === "1.5" }];
  const { causes } = await ask({ requests: 6000, deployedAt: 0.6, incidents });
  assert.deepEqual([causes.map(({ where }) => where), causes[0].ended], [["version=1.5"], null]);
  assertNear(causes[0].began, 0.6);
  const outage = await ask({
    requests: 6000,
    deployedAt: 0.6,
    incidents: [{ effect: "crash", chance: 0.8, hits: ({ at }) => at > 0.7 && at < 0.8 }],
  });
  assert.deepEqual(outage.causes, []);
  assertNear(outage.began, 0.7);
  assertNear(outage.ended, 0.8);
});

test("slow compares a request with its own route, leaves streams out, and names the call that grew", async () => {
  writeIncidents(file, {
    requests: 8000,
    incidents: [{ effect: "queries", hits: ({ items, route }) => items > 20 && route === "/cart" }],
  });
  const stream = (index) => ({
    ...{ wide: 1, timestamp: timeAt(0.5), level: "info", service: "gateway", request_id: `s${index}`, outcome: "ok" },
    ...{ duration_ms: index % 4 ? 100 : 90_000, http: { route: "/live", status: 200, stream: true }, topic: index % 4 },
  });
  writeFileSync(file, Array.from({ length: 400 }, (_, index) => `${JSON.stringify(stream(index))}\n`).join(""), {
    flag: "a",
  });
  const answer = await ask(undefined, SLOW);
  assert.deepEqual(spelled(answer), ["cart.items>20 http.route=/cart"]);
  const [{ name, count, usualCount }] = answer.causes[0].grew;
  assert.deepEqual([name, count > 20, usualCount], ["SELECT * FROM items WHERE id = ?", true, 1]);
});

test("every event is read: 30 among 300,000 are found, by a field that no other has", async () => {
  const line = (index) => {
    const isRare = index % 10_000 === 7777, fails = isRare || index % 41 === 0;
    const coupon = isRare ? ',"cart":{"coupon":"SPRING"}' : "";
    return `{"wide":1,"timestamp":"${timeAt(index / 3e5)}","level":"${fails ? "error" : "info"}","service":"shop",` +
      `"request_id":"r${index}","outcome":"ok","zone":${index % 7}${coupon}}\n`;
  };
  writeFileSync(file, Array.from({ length: 3e5 }, (_, index) => line(index)).join(""));
  assert.deepEqual((await ask()).causes.map(({ where, count }) => [where, count]), [["cart.coupon=SPRING", 30]]);
});

test("too many events are thinned by request, which is said, and the subject is kept whole", async () => {
  const notes = [], plan = { requests: 12_000, incidents: [BUG] };
  const [whole, thinned] = [
    await ask(plan),
    await ask(plan, FAILING, { mostEvents: 8000, note: (text) => notes.push(text) }),
  ];
  assert.deepEqual([spelled(thinned), thinned.causes[0].count], [spelled(whole), whole.causes[0].count]);
  assert.ok(Math.abs(thinned.requests.rest / whole.requests.rest - 1) < 0.1);
  assert.match(notes.join(), /1 request in 1 of the subject was read, and 1 in \d+ of the rest/);
});

test("with nothing planted, 99 runs of 100 name no cause", async () => {
  const named = [];
  for (let seed = 1; seed <= 100; seed++) {
    const plan = {
      seed,
      requests: [100, 500, 2000][seed % 3],
      noise: seed % 2 ? 0.03 : 0.15,
      kept: seed % 5 ? 1 : 0.2,
    };
    const baseline = seed % 4 ? {} : { filter: between(Date.parse(timeAt(0.7))), baselineMs: LENGTH_MS };
    const answer = await ask(plan, seed % 7 ? FAILING : SLOW, baseline);
    if (answer.causes.length + answer.findings.length) named.push([seed, spelled(answer), answer.findings]);
  }
  assert.ok(named.length <= 1, JSON.stringify(named));
});

test("a null is a cause in one service, however many failures the others have", async () => {
  const events = Array.from({ length: 6000 }, (_, n) => {
    const isShop = n % 20 === 0, hasNoCoupon = isShop && n % 200 === 0;
    const status = hasNoCoupon || (!isShop && n % 3 === 0) ? 500 : 200;
    const envelope = { wide: 1, timestamp: timeAt(n / 6000), level: "info", request_id: `r${n}`, http: { status } };
    return { ...envelope, service: isShop ? "shop" : "search", ...isShop && { coupon: hasNoCoupon ? null : "TEN" } };
  });
  writeFileSync(file, events.map((event) => `${JSON.stringify(event)}\n`).join(""));
  assert.deepEqual(spelled(await ask(undefined, FAILING, { filter: compare("service", "=", "shop") })), [
    "coupon=null",
  ]);
});

test("what is usual is that of all other requests, though the sample favours the slow", async () => {
  const line = (n) => {
    const ms = n % 50 === 0 ? 2000 : n % 10 < 7 ? 80 : 110;
    const envelope = { wide: 1, timestamp: timeAt(n / 6e4), level: "info", service: "shop", request_id: `r${n}` };
    return `${JSON.stringify({ ...envelope, outcome: "ok", duration_ms: ms, timings: { db: ms }, big: ms > 999 })}\n`;
  };
  writeFileSync(file, Array.from({ length: 6e4 }, (_, n) => line(n)).join(""));
  const [{ where, grew: [{ ms, usualMs }] }] = (await ask(undefined, SLOW)).causes;
  assert.deepEqual([where, ms], ["big=true", 2000]);
  assert.ok(Math.abs(usualMs - (68 * 80 + 30 * 110) / 98) < 2, `${usualMs}`);
});
