// What the page can do, on a shop of three services with planted incidents.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseLines } from "../../test_support/collector.ts";
import { startUi } from "../../test_support/command.ts";
import { timeAt, writeIncidents } from "../../test_support/incidents.ts";
import {
  counts,
  drag,
  eventually,
  openTab,
  searchOf,
  sharedUi,
  shows,
  TROUBLED_SHOP,
  typeFilter,
  visitor,
} from "../../test_support/page.ts";
import { temporaryFolders } from "../../test_support/programs.ts";

const newFolder = temporaryFolders();
const visit = await visitor();
const log = writeIncidents(join(newFolder(), "shop.jsonl"), TROUBLED_SHOP);
const events = parseLines(readFileSync(log, "utf8"));
const shop = sharedUi([log]);
const inShop = async (search, use, options) => visit((await shop()).url, search, use, options);

async function inOwn(args, search, use, options) {
  const ui = await startUi(args);
  await visit(ui.url, search, (page) => use(page, ui), options).finally(() => ui.program.child.kill());
}

const countOf = (passes) => events.filter(passes).length;
const timeouts = events.filter(({ error }) => error?.name === "TimeoutError");
const crashes = events.filter(({ error }) => error?.message.startsWith("Cannot read"));
const clockOf = ({ timestamp }) => timestamp.slice(11, 19);
const line = (members) =>
  `${
    JSON.stringify({ wide: 1, timestamp: timeAt(0), level: "info", service: "shop", request_id: "r-1", ...members })
  }\n`;

async function csvOf(page) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "CSV" }).click(),
  ]);
  return readFileSync(await download.path(), "utf8").trimEnd().split("\n");
}

test("the first screen has each incident once, with its start, its state and its cause, and the release", () =>
  inShop("", async (page) => {
    await shows(page, ".card h3", [
      "TimeoutError: The provider did not answer",
      "Slow requests to /cart",
      "Error: The pool is empty",
      "Error: Cannot read line #",
    ]);
    const says = (index, ...parts) => shows(page, `.card:nth-child(${index})`, new RegExp(parts.join(".*")));
    await says(
      1,
      "^Happening at the last event payments · POST /charges · also failed: gateway, shop",
      `Began [^C]*${clockOf(timeouts[0])} Cause (?=.*payment.provider = adyen)(?=.*region = eu-west)`,
      "100% of those requests fail this way",
      `Fix Check the provider's status page ${timeouts.length} failures`,
    );
    await says(2, "version = 1.5 in shop", "Waiting db SELECT \\* FROM items", "calls against");
    await says(3, "^Steady", "No field sets these requests apart");
    await says(4, "^Over", clockOf(crashes[0]), clockOf(crashes.at(-1)), "(?=.*user.plan = team)(?=.*device = ios)");
    await shows(page, ".change", ["shop 1.4 → 1.5 15:18"]);
    assert.deepEqual(await page.locator(".deploy").evaluateAll((all) => all.map(({ style }) => parseInt(style.left))), [
      55,
      55,
      55,
    ]);
    assert.equal(await page.locator(".card .sparkline").count(), 4);
  }));

test("an incident that began before the range shows its true start", () =>
  inShop(`since=${timeAt(0.85)}`, async (page) => {
    await shows(
      page,
      ".card:has-text('TimeoutError') .began",
      new RegExp(`${clockOf(timeouts[0])}, before this range$`),
    );
    await shows(page, ".card:has-text('Slow requests') .began", /15:[12]\d:\d\d, before this range$/);
  }));

test("a box on the heatmap is explained, and its cause can be opened, narrowed to and left out", () =>
  inShop("", async (page) => {
    await counts(page, events.length);
    await drag(page, 2, [0.6, 0.01], [0.999, 0.12]);
    await shows(page, ".summary span", new RegExp(`^${3 * timeouts.length} events that took [\\d.]+ s or more from `));
    await shows(page, ".card h3", /^(?=.*payment.provider = adyen)(?=.*region = eu-west)[^,]*$/);
    assert.equal(await page.locator(".selected").count(), 3);
    await page.getByText("Compare only with that time").click();
    const others = countOf(({ timestamp }) => timestamp >= new URL(page.url()).searchParams.get("since")) -
      3 * timeouts.length;
    await shows(page, ".summary span", new RegExp(`compared with ${others.toLocaleString("en")} others$`));
    // No one event has both fields.
    await page.locator(".card").getByText("Events").click();
    await counts(page, 3 * timeouts.length);

    await page.goBack();
    await page.goBack();
    await page.getByRole("button", { name: "Failing events" }).click();
    await page.locator(".card", { hasText: "adyen" }).getByText("Leave out").click();
    await shows(page, ".card h3", /^(?=.*user.plan = team)(?!.*adyen)/);
    await page.locator(".card").getByText("Narrow").click();
    await shows(page, ".chip", /request:\(user.plan=team\)/);
    const idsOf = (passes) => new Set(events.filter(passes).map(({ request_id }) => request_id));
    const [team, ios] = [idsOf(({ user }) => user?.plan === "team"), idsOf(({ device }) => device === "ios")];
    const [adyen, west] = [
      idsOf(({ payment }) => payment?.provider === "adyen"),
      idsOf(({ region }) => region === "eu-west"),
    ];
    await counts(
      page,
      countOf(({ request_id: id }) => team.has(id) && ios.has(id) && !(adyen.has(id) && west.has(id))),
    );
  }));

test("a drag over the failures asks why they failed, and with Shift it zooms", () =>
  inShop("tab=events", async (page) => {
    await counts(page, events.length);
    await drag(page, 1, [0.17, 0.5], [0.33, 0.5]);
    await shows(page, ".card h3", /^(?=.*user.plan = team)(?=.*device = ios)/);
    await page.goBack();
    await page.keyboard.down("Shift");
    await drag(page, 0, [0.17, 0.5], [0.33, 0.5]);
    const [since, until] = [timeAt(1 / 6), timeAt(1 / 3)];
    assert.deepEqual(searchOf(page), [["tab", "events"], ["since", since], ["until", until]]);
    await counts(page, countOf(({ timestamp }) => timestamp >= since && timestamp < until));
  }));

test("names and values are completed, and any field groups the charts and the table", () =>
  inShop("tab=routes", async (page) => {
    await page.getByLabel("Add a filter").pressSequentially("user.pl");
    await shows(page, "search [role=option] :first-child", ["user.plan"]);
    await page.keyboard.press("Tab");
    await page.keyboard.type("r");
    await shows(page, "search [role=option] :first-child", ["free", "pro"]);
    for (const key of ["ArrowDown", "ArrowDown", "Enter", "Enter"]) await page.keyboard.press(key);
    await counts(page, countOf(({ user }) => user?.plan === "pro"));
    await page.getByRole("button", { name: "Clear" }).click();

    await page.getByRole("button", { name: "Failures only" }).click();
    await page.getByLabel("Group by").fill("provider");
    await page.getByRole("option", { name: /^payment.provider/ }).click();
    const others = countOf(({ level }) => level === "error") - timeouts.length;
    await shows(page, ".legend li", [`(none) ${others}`, `adyen ${timeouts.length}`]);
    await shows(page, "tbody td:nth-child(-n+2)", ["(none)", `${others}`, "adyen", `${timeouts.length}`]);
    await page.locator("tbody tr").first().click();
    await counts(page, others);
  }));

test("the list of fields has their common values, which filter", () =>
  inShop("tab=fields", async (page) => {
    await page.getByLabel("Find a field").fill("tags");
    await shows(page, "tbody tr", /^tags\[] string 42% 6 (new|returning) \d\d%/);
    await page.getByRole("button", { name: "mail" }).click();
    await counts(page, countOf(({ tags }) => tags?.includes("mail")));
  }));

test("the waterfall has each event's calls, an N+1 and the failure's origin, and its address opens it again", () =>
  inShop("", async (page) => {
    await page.locator(".card", { hasText: "TimeoutError" }).getByRole("button", { name: "Latest" }).click();
    const rows = [
      "gateway POST /checkout 502",
      "shop POST /checkout 502",
      "db SELECT * FROM items WHERE id = ? at shop",
    ];
    await shows(page, ".waterfall :is(button, .call) > :first-child", [
      ...rows,
      "payments POST /charges 504began here",
    ]);
    await page.reload();
    await shows(page, ".members div:has-text('request_id') dd", [timeouts.at(-1).request_id]);

    await page.keyboard.press("Escape");
    await openTab(page, "Events");
    await typeFilter(page, "calls.db.count=25");
    await counts(page, countOf(({ calls }) => calls?.db.count === 25));
    await page.locator('[aria-busy="false"] .events td.wide').first().click();
    await shows(page, ".call", /^25 × db SELECT .* at shopN\+1/);
  }));

test("two versions are compared, and two periods", () =>
  inShop("", async (page) => {
    await page.locator(".change").click();
    await shows(page, ".changes tbody tr", /GET \/cart shop [^,]*calls[^,]* 1 1\d[.\d]* worse/);
    await shows(page, ".differences section", /Errors that are gone \d+ Error: Cannot read line #/);
    await typeFilter(page, "since=16:30");
    await page.getByLabel("Earlier period").selectOption("6h");
    await shows(page, '[aria-busy="false"] .summary', /^This range .* against Mar 3.*10:30:00 to 16:30:00/);
    await page.locator("section", { hasText: "Errors that are gone" }).getByRole("link").click();
    await counts(page, crashes.length);
  }));

test("tables sort over all their rows, and are copied and saved whole", () =>
  inShop("tab=routes&by=cart.id", async (page) => {
    const own = events.filter(({ cart }) => cart), slowest = own.toSorted((a, b) => b.duration_ms - a.duration_ms)[0];
    await shows(page, ".caption > :first-child", ["200 of 4,001 values of cart.id"]);
    await page.getByRole("button", { name: "p50" }).click();
    await shows(page, "tbody tr:first-child td:first-child", [slowest.cart.id]);
    const csv = await csvOf(page);
    assert.deepEqual([csv.length, csv[1].split(",").slice(0, 2)], [4002, [slowest.cart.id, "1"]]);

    await openTab(page, "Events");
    await page.getByLabel("Add a column").fill("cart.total_cents");
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "cart.total_cents", exact: true }).click();
    const cents = own.map(({ cart }) => cart.total_cents).sort((a, b) => a - b).map(String);
    await shows(page, "td.chosen", cents.slice(0, 100));
    await page.getByRole("button", { name: "Copy" }).click();
    await page.getByText(`Copied ${events.length.toLocaleString("en")} rows`).waitFor();
    const copied = (await page.evaluate(() => navigator.clipboard.readText())).split("\n");
    assert.deepEqual(copied.slice(0, 4001).map((row) => row.split("\t").at(-1)), ["cart.total_cents", ...cents]);

    await openTab(page, "Errors");
    await page.getByRole("button", { name: "First" }).click();
    await shows(page, "tbody td:first-child b", /^TimeoutError.*,Error: Cannot read.*,Error: The pool/);
    assert.equal((await csvOf(page)).length, 4);
  }, { permissions: ["clipboard-read", "clipboard-write"] }));

test("SQL weighs sampled events, marks an error, tells NULL from empty, and can be cancelled", () => {
  const sampled = writeIncidents(join(newFolder(), "a.jsonl"), { requests: 1000, noise: 0.05, kept: 0.25 });
  const own = parseLines(readFileSync(sampled, "utf8")).filter(({ service }) => service === "shop");
  const total = own.reduce((sum, { sample_weight = 1 }) => sum + sample_weight, 0);
  return inOwn([sampled], "tab=sql&service=shop", async (page) => {
    async function run(sql) {
      await page.getByLabel("SQL").fill(sql);
      await page.keyboard.press("Control+Enter");
    }
    await shows(page, ".sql .warn", /^These events are sampled: .* Count with sum\(weight\)/);
    await page.getByRole("button", { name: "Failure rate" }).click();
    const rate = Math.round(10_000 * own.filter(({ error }) => error).length / total) / 100;
    await shows(page, ".result td", ["shop", `${total}`, `${rate}`]);
    await run("SELECT count(*) FROM events");
    await shows(page, ".summary.warn", /plain counts and rates are wrong/);

    await run("SELECT service,\n  nonsense FROM events");
    await shows(page, ".mistake p", /\(line 2, column 3\)$/);
    await shows(page, ".mistake mark", ["nonsense"]);

    await run("SELECT sum(hash(range)) FROM range(1e12::BIGINT)");
    await page.getByRole("button", { name: "Cancel" }).click();
    await page.getByText("The query was cancelled").waitFor();

    await run("SELECT range AS n, NULL AS nothing, '' AS empty FROM range(300)");
    await page.getByRole("button", { name: "n", exact: true }).click();
    await page.reload();
    await shows(page, ".result tr:first-child td", ["299", "NULL", '""']);
    assert.match(await page.getByLabel("SQL").inputValue(), /^SELECT range AS n/);
    const csv = await csvOf(page);
    assert.deepEqual([csv.length, csv[1]], [301, '299,,""']);
  });
});

test("a click on a value filters by it, and the URL keeps that through a reload and back", () =>
  inOwn([log, "--service", "gateway"], "", async (page) => {
    const gateways = events.filter(({ service }) => service === "gateway"), { region } = gateways.at(-1);
    await openTab(page, "Events");
    await page.locator(".events td.wide").first().click();
    await page.locator(".members").getByRole("button", { name: region }).click();
    await counts(page, countOf((event) => event.region === region));
    assert.deepEqual([searchOf(page).at(-1), new URL(page.url()).hash], [["where", `region=${region}`], ""]);
    await page.reload();
    await counts(page, countOf((event) => event.region === region));
    await page.goBack();
    await counts(page, gateways.length);
  }));

test("the keyboard alone filters, opens an event and changes the tab", () =>
  inShop("", async (page) => {
    await counts(page, events.length);
    await page.keyboard.type("/status=504\n");
    for (const key of ["Escape", "2"]) await page.keyboard.press(key);
    await shows(page, '[aria-busy="false"] .caption .toolbar', [`${timeouts.length} events`]);
    for (const key of ["j", "j", "Enter"]) await page.keyboard.press(key);
    await shows(page, ".members div:has-text('request_id') dd", [timeouts.at(-2).request_id]);
    await page.keyboard.press("k");
    await shows(page, ".members div:has-text('request_id') dd", [timeouts.at(-1).request_id]);
    for (const key of ["Escape", "5"]) await page.keyboard.press(key);
    await page.getByRole("columnheader", { name: "p95" }).waitFor();
    for (const key of ["j", "Enter"]) await page.keyboard.press(key);
    await shows(page, ".chip :first-child", ["status=504", "service=payments", 'route="POST /charges"', "is:work"]);
    assert.equal(await page.locator("aside").count(), 0);
  }));

test("an empty folder says what to do, and its first request then appears with its waterfall", async () => {
  const folder = newFolder();
  await inOwn([folder], "tab=events", async (page) => {
    await page.getByText("No events yet").waitFor();
    const http = { method: "POST", path: "/pay", status: 502 };
    appendFileSync(join(folder, "a.jsonl"), line({ service: "gateway", duration_ms: 100, http }));
    await counts(page, 1);
    const error = { name: "Error", message: "Declined", why: "No funds" };
    appendFileSync(
      join(folder, "b.jsonl"),
      line({ timestamp: "2026-03-03T12:00:00.050Z", duration_ms: 25, http, error }),
    );
    await page.locator(".events td.wide").nth(1).click();
    await shows(page, ".outcome", /No funds/);
    const bars = await page.locator(".waterfall i").evaluateAll((all) =>
      all.map(({ style }) => [style.left, style.width])
    );
    assert.deepEqual(bars, [["0%", "100%"], ["50%", "25%"]]);
  });
});

test("log text stays text, in every view", async () => {
  const file = join(newFolder(), "a.jsonl");
  const text = '<img src=x onerror="document.title=1">\u202e';
  const error = { name: text, message: text, why: text, fix: text, stack: text, link: "javascript:document.title=1" };
  const members = { service: text, level: "error", duration_ms: 1, http: { path: text, status: 500 }, error };
  const calls = { steps: [{ kind: text, name: text, ms: 1 }] };
  writeFileSync(file, line({ ...members, calls, [text]: [text], logs: [{ level: "info", message: text, at_ms: 0 }] }));
  await inOwn([file], "tab=events&by=service&sql=SELECT service FROM events", async (page) => {
    await page.locator(".events td.wide").click();
    await page.locator(".call").waitFor();
    const views = {
      Incidents: ".card",
      Errors: ".errors",
      Routes: ".routes",
      Fields: ".fields",
      SQL: ".result",
      Events: ".events",
    };
    for (const [tab, ready] of Object.entries(views)) {
      await openTab(page, tab);
      await shows(page, ready, /<img src=x onerror="document.title=1">\\u202e/);
      assert.equal(await page.locator('img, a:not([href^="?"], [href="/"])').count(), 0);
      assert.ok(!(await page.locator("body").textContent()).includes("\u202e"));
    }
    await page.locator(".members div", { hasText: "error.why" }).locator(".value").click();
    assert.deepEqual(searchOf(page).at(-1), ["where", `error.why=${JSON.stringify(text)}`]);
    await counts(page, 1);
  });
});

test("a wrong filter, no match, an old token and a stopped server each say so", () =>
  inOwn([log], "tab=events", async (page, ui) => {
    for (
      const [filter, message] of [["duration_ms>soon", /"soon" is none/], ["user.plna=pro", /Did you mean user.plan/]]
    ) {
      await typeFilter(page, filter);
      await shows(page, "[role=alert]", message);
      await page.keyboard.press("Backspace");
    }
    await typeFilter(page, "no such text");
    await page.getByRole("button", { name: "Clear the filters" }).click();
    await counts(page, events.length);

    await page.evaluate(() => localStorage.setItem("token", "old"));
    await shows(page, "[role=alert]", /was refused/);
    await page.getByLabel("Token").fill(ui.token);
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    await counts(page, events.length);
    ui.program.child.kill();
    await page.getByText("does not answer").waitFor();
  }));

test("the theme follows the system, until the other is chosen", () =>
  inShop("tab=sql", async (page) => {
    const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await eventually(ground, "rgb(17, 19, 24)");
    await page.getByRole("button", { name: "Theme" }).click();
    await page.reload();
    await eventually(ground, "rgb(255, 255, 255)");
  }, { colorScheme: "dark" }));
