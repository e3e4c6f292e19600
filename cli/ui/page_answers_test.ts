// The ways in which a page can give a wrong answer with no warning, each with the right one.
import assert from "node:assert/strict";
import { appendFileSync, copyFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { wide } from "../../test_support/command.ts";
import {
  counts,
  eventually,
  openTab,
  searchOf,
  sharedUi,
  shows,
  typeFilter,
  visitor,
} from "../../test_support/page.ts";
import { temporaryFolders } from "../../test_support/programs.ts";

const newFolder = temporaryFolders();
const visit = await visitor();

const START = Date.parse("2024-12-24T16:00:00Z"), MINUTE = 60_000;
let made = 0;
const lineAt = (time, service, members) =>
  `${
    JSON.stringify({
      wide: 1,
      timestamp: new Date(time).toISOString(),
      level: "info",
      service,
      request_id: `id-${made++}`,
      ...members,
    })
  }\n`;
const line = (ms, ...rest) => lineAt(START + ms, ...rest);
function request(target, status, members) {
  const [method, path, route] = target.split(" "), hasFailed = status >= 500;
  const ending = { level: hasFailed ? "error" : "info", outcome: hasFailed ? "error" : "ok" };
  return { duration_ms: 20, ...ending, http: { method, path, route, status }, ...members };
}
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const error = (message, rest) => ({ error: { name: "Error", message, ...rest } });
const fastify = (ms, members) =>
  `${JSON.stringify({ level: 30, time: START + ms, pid: 1, hostname: "h", reqId: "req-1", ...members })}\n`;
function served(ms, url, statusCode, err) {
  const req = { method: "GET", url }, res = { statusCode };
  return [
    fastify(ms, { req, msg: "incoming request" }),
    err ? fastify(ms + 14, { level: 50, req, res, err, msg: err.message }) : "",
    fastify(ms + 18, { res, responseTime: 17.4, msg: "request completed" }),
  ];
}

const folder = newFolder();
writeFileSync(
  join(folder, "app.jsonl"),
  [
    line(20 * MINUTE, "store", request("POST /checkout", 200, { n: "a", user: { id: "u_1", plan: "pro" } })),
    line(
      37 * MINUTE,
      "store",
      request("POST /checkout", 502, { n: "b", user: { id: "u_2", plan: "pro" }, ...error("declined") }),
    ),
    line(
      38 * MINUTE,
      "store",
      request("GET /checkout", 500, { n: "c", user: { id: "u_10", plan: "free" }, ...error("postgres declined") }),
    ),
    line(39 * MINUTE, "store", request("POST /cart", 404, { n: "d", duration_ms: 90, from: "/checkout", lines: [12] })),
    line(40 * MINUTE, "store", { n: "e", message: "ready", lines: [1, 2] }),

    line(0, "till", request("POST /pay", 200, { request_id: "retried", duration_ms: 300 })),
    line(10, "bank", request("POST /charges", 503, { request_id: "retried", ...error("Payment failed") })),
    line(110, "bank", request("POST /charges", 200, { request_id: "retried" })),
    line(
      1000,
      "edge",
      request("POST /pay", 502, { request_id: "relayed", duration_ms: 60, ...error("Upstream failed") }),
    ),
    line(
      1010,
      "bank",
      request("POST /charges", 500, {
        request_id: "relayed",
        ...error("No route", { why: "The key expired", fix: "Renew it" }),
      }),
    ),
    ...times(2, (index) => line(2000 + index, "edge", request("POST /pay", 502, error("Upstream failed")))),

    ...times(
      5,
      (index) =>
        line(
          index,
          "books",
          request(
            "PUT /books",
            500,
            error(`Save ${index} failed`, { cause: error(index < 2 ? "disk full" : "locked").error }),
          ),
        ),
    ),
    ...times(3, (index) => line(index, "catalog", request(`GET /products/${index} /products/:id`, 200))),
    ...times(2, (index) => line(index, "catalog", request("GET /products/new /products/new", 200))),
    line(5, "catalog", { message: "cache missed", http: { method: "GET", path: "/products/7" } }),
    ...times(90, (index) => {
      const hasFailed = index % 3 === 0,
        coupon = hasFailed && index % 2 ? undefined : hasFailed || index === 1 ? null : "TEN";
      return line(30 * MINUTE + index * 1000, "coupons", request("POST /coupons", hasFailed ? 500 : 200, { coupon }));
    }),
    ...times(1000, (index) => line(index * 1000, "down", request("GET /", index < 996 ? 500 : 200))),
    lineAt(0, "clockless", { message: "booted" }),
  ].join(""),
);
writeFileSync(
  join(folder, "players.log"),
  [
    ...served(0, "/players/4", 500, { type: "TypeError", message: "rows is no function", stack: "TypeError" }),
    ...served(7000, "/players/4", 200),
    ...served(8 * MINUTE, "/players", 200),
  ].join(""),
);
const fixed = sharedUi([folder]);
const inFixed = async (search, use, options) => visit((await fixed()).url, search, use, options);
const inStore = (use, options) => inFixed("tab=events&service=store&column=n", use, options);
const lists = (page, names) => shows(page, '[aria-busy="false"] td.chosen', [...names]);

const liveFolder = newFolder();
const live = sharedUi([liveFolder]);
const inLive = async (search, use) => visit((await live()).url, search, use);
const write = (...lines) => appendFileSync(join(liveFolder, "app.jsonl"), lines.join(""));

test("typed times are in the zone that the page names, which can be switched", () =>
  inStore(async (page) => {
    assert.equal(await page.getByLabel("Time zone").inputValue(), "Europe/Berlin");
    await shows(page, "tr:has(td.chosen:text-is('b')) .time, tr:has(td.chosen :text-is('b')) .time", [
      "Dec 24, 2024 17:37:00.000",
    ]);
    await typeFilter(page, "since=2024-12-24T17:30");
    await lists(page, "edcb");
    await typeFilter(page, 'since="Dec 24, 2024 17:38:30"');
    await lists(page, "ed");
    await typeFilter(page, "since=2024-12-24T17:38+01:00");
    await lists(page, "edc");
    await typeFilter(page, "since=17:10 until=17:38");
    await lists(page, "ba");
    await page.getByLabel("Time zone").selectOption("Asia/Tokyo");
    await shows(page, ".chip :first-child", [
      "service=store",
      "since Dec 25, 2024, 01:10:00",
      "until Dec 25, 2024, 01:38:00",
    ]);
    await shows(page, "td.time", ["Dec 25, 2024 01:37:00.000", "Dec 25, 2024 01:20:00.000"]);
    await page.reload();
    await typeFilter(page, "(until=1:30 or n=x)");
    await lists(page, "a");
  }, { timezoneId: "Europe/Berlin" }));

test("what people type into the filter bar selects the events that they mean", () =>
  inStore(async (page) => {
    const meant = {
      "status>=500": "cb",
      "status!=200": "edcb",
      "path~checkout": "cba",
      "user.plan=pro status=5xx": "b",
      'user.id="u_1"': "a",
      "POST /checkout": "ba",
      "error.message~postgres declined": "c",
    };
    for (const [typed, names] of Object.entries(meant)) {
      await lists(page, "edcba");
      await typeFilter(page, typed);
      await lists(page, names);
      await page.goBack();
    }
  }));

test("a second search holds together with the first", () =>
  inStore(async (page) => {
    await typeFilter(page, "u_2");
    await typeFilter(page, "declined");
    await shows(page, ".chip :first-child", ["service=store", "u_2", "declined"]);
    await lists(page, "b");
  }));

test("a reused id does not join requests, in the page or in the command", async () => {
  await inFixed("tab=events&service=players&where=has:duration", async (page) => {
    for (const [row, last] of [[0, "200"], [1, "200"], [2, "500"]]) {
      await page.locator(".events td.wide").nth(row).click();
      const middle = last === "500" ? ["players rows is no function 500began here"] : [];
      const end = `players GET /players${row ? "/4" : ""} ${last}`;
      await shows(page, '[aria-busy="false"] > .waterfall button > :first-child', [
        "players incoming request",
        ...middle,
        end,
      ]);
      await shows(page, ".outcome h3", middle.length ? ["TypeError: rows is no function"] : []);
    }
    await shows(page, ".waterfall p", ["Left out: 2 other requests with the same id."]);
  });
  const { stdout } = await wide(["trace", "req-1", folder]);
  assert.match(stdout, /^req-1: 2 events[^]*2 other requests had this id/);
  assert.match(
    (await wide(["trace", "req-1", folder, "--at", "2024-12-24T16:00Z"])).stdout,
    /^req-1: 3 events[^]*TypeError/,
  );
});

test("a request whose retry succeeded says that it recovered", async () => {
  await inFixed("tab=events&service=till", async (page) => {
    await page.locator(".events td.wide").click();
    await shows(page, ".outcome.is-good", ["The request recovered bank: Payment failed"]);
    assert.equal(await page.locator("aside :is(.is-bad, .failed)").count(), 0);
    await page.locator(".waterfall button", { hasText: "recovered" }).click();
    await shows(page, ".outcome.is-warn", ["The request recovered from this Error: Payment failed"]);
  });
  assert.match((await wide(["trace", "retried", folder])).stdout, /Payment failed \[bank] the request recovered/);
});

test("a gateway's own error over its callee's shows the callee's why and fix", async () => {
  await inFixed("tab=events&service=edge&where=request_id=relayed", async (page) => {
    await page.locator(".events td.wide").click();
    await shows(page, ".outcome", [
      "The failure began in bank Error: No route Why The key expired Fix Renew it",
      "edge passed it on as Error: Upstream failed",
    ]);
  });
  assert.match((await wide(["trace", "relayed", folder])).stdout, /\[edge] passed on from bank[^]*Renew it/);
});

test("a row opens exactly the events that it counted", () =>
  inFixed("", async (page) => {
    async function opens(search, text, countCell, expected) {
      await page.goto(`${new URL(page.url()).origin}/?${search}`);
      const row = page.locator("tbody tr", { hasText: text });
      assert.equal(await row.locator("td").nth(countCell).innerText(), `${expected}`, text);
      await row.locator("td").nth(countCell).click();
      await counts(page, expected);
    }
    await opens("tab=errors", "disk full", 3, 2);
    await opens("tab=errors", "locked", 3, 3);
    // A third was the bank's failure.
    await opens("tab=errors", "Upstream failed", 3, 2);
    await opens("tab=errors", "rows is no function", 3, 1);
    await opens("tab=routes", "/products/:id", 2, 3);
    await opens("tab=routes", "/products/new", 2, 2);
    await opens("tab=why&service=coupons&since=2024-12-24T16:30Z", "coupon = null", 3, 15);

    await page.goto(`${new URL(page.url()).origin}/?tab=events&service=store&column=n`);
    await page.locator(".events td.wide").first().click();
    await page.locator(".members div", { hasText: "lines" }).getByRole("button", { name: "1" }).click();
    await lists(page, "e");
  }));

/** How many pixels of a chart have a colour, between two shares of its width. */
const inkOf = (page, chart, from, to) =>
  page.locator(".plot").nth(chart).evaluate((plot, [from, to]) => {
    const [canvas, area] = [plot.querySelector("canvas"), plot.querySelector(".area")];
    const { data } = canvas.getContext("2d").getImageData(
      area.offsetLeft + from * area.clientWidth,
      area.offsetTop,
      (to - from) * area.clientWidth,
      area.clientHeight,
    );
    return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 200 && Math.abs(red - data[at + 2]) > 20).length;
  }, [from, to]);

test("the last 6 hours reach up to now, and a silence is a gap", () => {
  const ago = (minutes) => Date.now() - minutes * MINUTE;
  write(
    ...[[350, 290], [120, 60]].flatMap(([from, to]) =>
      times(from - to + 1, (index) => lineAt(ago(from - index), "silent", request("GET /", 200)))
    ),
  );
  return inLive("since=6h&service=silent&latency=lines&tab=events", async (page) => {
    await counts(page, 122);
    await shows(page, ".charts .warn", /^No event in the last 6[01] min of this range$/);
    for (const chart of [0, 2]) {
      const stretches = [[0.05, 0.15], [0.3, 0.6], [0.7, 0.8], [0.88, 1]];
      await eventually(() => Promise.all(stretches.map(async (each) => await inkOf(page, chart, ...each) > 0)), [
        true,
        false,
        true,
        false,
      ]);
    }
  });
});

test("the last 5 minutes move on a quiet log", () =>
  inLive("since=5m&service=quiet", async (page) => {
    const titles = page.locator(".card h3");
    // A busy machine may miss the seconds for which one is left.
    for (let left = 2000; !await titles.count(); left *= 2) {
      write(lineAt(Date.now() - 5 * MINUTE + left, "quiet", request("GET /", 500, error("Aging"))));
      await titles.waitFor({ timeout: left }).catch(() => {});
    }
    await page.getByText("No event passes these filters").waitFor();
  }));

test("one event of 1970 leaves the charts useful, a day has its year, and only all is 100%", () =>
  inFixed("tab=routes", async (page) => {
    await shows(page, "figure:first-child span", ["by 30 s"]);
    await shows(page, ".charts .warn", ["1 event with no time, or dated far from the others, is not drawn"]);
    assert.match(await page.locator(".plot").first().getAttribute("aria-label"), /Dec 24, 2024, 16:00:00 to 16:40:30$/);
    await shows(page, "tbody tr:first-child", /^GET \/ down 1,000 996 99.6% /);
    await typeFilter(page, "service=down");
    await shows(page, "figure:nth-child(2) figcaption", ["Failures 996 99.6%"]);
    await openTab(page, "Events");
    await shows(page, "tbody tr:first-child .time", ["Dec 24, 2024 16:16:39.000"]);
  }));

test("a log that is copied and truncated shows each event once", async () => {
  const file = join(liveFolder, "rotated.jsonl"),
    some = (count) => times(count, () => lineAt(Date.now() - 7 * 3_600_000, "rotated")).join("");
  // It is there at the start, and so is read by DuckDB itself.
  writeFileSync(file, some(30));
  await visit((await sharedUi([liveFolder])()).url, "service=rotated&tab=routes", async (page) => {
    await counts(page, 30);
    appendFileSync(file, some(3));
    copyFileSync(file, `${file}.1`);
    truncateSync(file);
    appendFileSync(file, some(4));
    await counts(page, 37);
    appendFileSync(file, some(1));
    await counts(page, 38);
  });
});

test("events with no duration come last, whichever way Took is sorted", () =>
  inStore(async (page) => {
    await page.getByRole("button", { name: "Took" }).click();
    await lists(page, "dcbae");
    await page.getByRole("button", { name: "Took" }).click();
    await lists(page, "cbade");
    await page.goto(`${new URL(page.url()).origin}/?order=slowest&service=store&column=n`);
    await lists(page, "dcbae");
  }));

test("Backspace that is held deletes only the text", () =>
  inStore(async (page) => {
    await page.getByLabel("Add a filter").fill("abc");
    for (let repeats = 0; repeats < 8; repeats++) await page.keyboard.down("Backspace");
    await page.keyboard.up("Backspace");
    assert.deepEqual([await page.getByLabel("Add a filter").inputValue(), searchOf(page)[1]], ["", [
      "service",
      "store",
    ]]);
    await page.keyboard.press("Backspace");
    await shows(page, ".chip", []);
  }));

test("the focus stays on its event while others arrive", () => {
  const said = (message) => lineAt(Date.now() - 8 * 3_600_000 + made, "focus", { message });
  write(said("first"), said("second"));
  return inLive("service=focus&tab=events", async (page) => {
    await shows(page, "td.wide", ["second", "first"]);
    await page.keyboard.press("j");
    for (const [count, newest] of [[1, "third"], [150, "flood"]]) {
      write(...times(count, () => said(newest)));
      await shows(page, "tr:first-child td.wide", [newest]);
      await shows(page, "tr:focus td.wide", ["second"]);
    }
    await page.keyboard.press("Enter");
    await shows(page, "aside h2", ["second"]);
  });
});
