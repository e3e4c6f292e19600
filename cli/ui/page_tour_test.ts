// Every view: for a screen reader, on a phone, in Firefox, and on each kind of store.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import axe from "axe-core";
import puppeteer from "puppeteer-core";
import { clickhouseDrain, clickhouseTable } from "../../core/drains/clickhouse.ts";
import { createWide } from "../../core/mod.ts";
import { firefox } from "../../scripts/toolchains/firefox.ts";
import { parseLines } from "../../test_support/collector.ts";
import { wide } from "../../test_support/command.ts";
import { writeIncidents } from "../../test_support/incidents.ts";
import { counts, eventually, sharedUi, TROUBLED_SHOP, visitor } from "../../test_support/page.ts";
import { temporaryFolders } from "../../test_support/programs.ts";
import { anEvent, startServer } from "../../test_support/serving.ts";
import { startClickhouse } from "../../test_support/vendors/clickhouse_front.ts";

const newFolder = temporaryFolders();
const visit = await visitor();
const log = writeIncidents(join(newFolder(), "shop.jsonl"), { ...TROUBLED_SHOP, requests: 2000 });
const events = parseLines(readFileSync(log, "utf8"));
const shop = sharedUi([log]);
const timeouts = events.filter(({ error }) => error?.name === "TimeoutError").length;

/** What to click for each view, and what it then says. */
const TOUR = [
  [
    "nav a:nth-child(1)",
    new RegExp(`TimeoutError.* Began .* Cause (?=.*adyen).*eu-west.* ${timeouts} failures.*Slow requests`),
  ],
  [".card button", /POST \/charges.*did not answer Fix Check.*gateway POST \/checkout 502.*began here/],
  ["aside header a", /^(?!.*began here)/],
  [".card a", new RegExp(`Events ${timeouts} .* ${timeouts} events Copy`)],
  [".filters > .link", new RegExp(`100 of ${events.length.toLocaleString("en")} events`)],
  ["nav a:nth-child(3)", new RegExp(`3 kinds of failure.*pay/src/charge.ts:42.* payments ${timeouts} `)],
  ["nav a:nth-child(4)", /failing events, compared with .*adyen.* Narrow Leave out Events .* In these/],
  ["nav a:nth-child(5)", /9 routes .*POST \/charges payments/],
  ["nav a:nth-child(6)", /user.plan string 42% .*free \d\d%/],
  ["nav a:nth-child(7)", /version=1.5 .* against .*version=1.4 .*GET \/cart shop .*worse/],
  ["nav a:nth-child(8)", /Examples:/],
];
const SQL = [".sql .primary", /9 rows .* payments \/charges \d+/];

/** Takes a page of Playwright's or of Puppeteer's through the views. */
async function tour(page, look = () => {}, stops = [...TOUR, SQL]) {
  const read = () =>
    page.evaluate(() =>
      document.querySelector('.waiting, [aria-busy="true"]')
        ? "…"
        : [...document.querySelectorAll("main, aside")].map(({ innerText }) => innerText).join().replace(/\s+/g, " ")
    );
  await eventually(read, /Incidents/);
  for (const [selector, expected] of stops) {
    await page.click(selector);
    await eventually(read, expected);
    await look(selector);
  }
}

/** What only the page asks, with each kind of filter and of order. */
const QUESTIONS = [
  "timeline?by=region&where=request:(payment.provider=adyen)",
  "timeline?by=status&where=POST /checkout",
  "versions",
  "incidents?where=-request:(region=eu-west)",
  `onset?in=payments&last=${Date.parse(events.findLast(({ error }) => error?.fix).timestamp)}&subject=is:failed`,
  "events?sort=-cart.total_cents&limit=5",
  'cells?field=status&field=user.id&sort=duration&where=failure:"shop | Error | Cannot read line %23"',
  "breakdown?sort=-p95",
  "breakdown?by=user.plan&sort=label",
  "values?field=user.plan&part=r",
];

async function answersAsFilesDo(other) {
  const files = await shop();
  for (const question of QUESTIONS) {
    const expected = await files.ask(question);
    assert.equal(expected.error, undefined);
    assert.deepEqual(await other.ask(question), expected, question);
  }
}

test("axe finds nothing in any view, light or dark", async () =>
  visit((await shop()).url, "", async (page) => {
    await page.evaluate(axe.source);
    async function look(view) {
      for (const theme of ["light", "dark"]) {
        const found = await page.evaluate(async (theme) => {
          document.documentElement.dataset.theme = theme;
          // A long table's rows are alike, and each takes time.
          const context = { exclude: ["tbody tr:nth-child(n+9)", "option"] };
          const { violations } = await axe.run(context, theme === "dark" ? { runOnly: "color-contrast" } : {});
          return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
        }, theme);
        assert.deepEqual(found, [], `${view}, ${theme}`);
      }
    }
    await tour(page, look);
    await page.getByLabel("Add a filter").fill("user");
    await page.getByRole("option", { name: /^user.plan/ }).waitFor();
    await look("suggestions");
  }));

for (const [name, width, fontSize] of [["a phone", 360, "100%"], ["twice the size of text", 1024, "200%"]]) {
  test(`with ${name}, no view is wider than the screen, and no tab or route is cut`, async () =>
    visit((await shop()).url, "", async (page) => {
      await page.evaluate((size) => document.documentElement.style.fontSize = size, fontSize);
      await tour(page, async (view) => {
        const cut = await page.evaluate(() =>
          [...document.querySelectorAll("html, aside, nav, nav a, td.wide, .scroller:not(:has(.result))")]
            .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.outerHTML.slice(0, 80))
        );
        assert.deepEqual(cut, [], view);
        assert.ok((await page.locator(".panel").boundingBox()).height > 300, view);
      });
    }, { viewport: { width, height: 700 } }));
}

test("Firefox shows every view, and takes a drag and a typed filter", async () => {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: await firefox(),
    // It would otherwise call its maker.
    extraPrefsFirefox: { "network.dns.disabled": true },
    defaultViewport: { width: 1360, height: 820 },
    timeout: 120_000,
  });
  try {
    const page = await browser.newPage(), faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    await page.goto((await shop()).url.href);
    await tour(page);
    const textOf = (selector) => () =>
      page.evaluate((selector) => document.querySelector(selector)?.innerText, selector);
    const { x, y, width } = await (await page.$("figure:last-child .area")).boundingBox();
    await page.mouse.move(x + 0.6 * width, y + 1);
    await page.mouse.down();
    await page.mouse.move(x + width - 1, y + 12);
    await page.mouse.up();
    await eventually(textOf(".card h3"), /adyen/);
    await page.mouse.move(0, 0);
    await page.keyboard.type("/status=504\n");
    await eventually(textOf("figure b"), `${timeouts}`);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
  }
});

test("every view but SQL works on ClickHouse", async () => {
  using server = await startClickhouse();
  server.session.query(clickhouseTable());
  let outlet;
  const open = (ledger) => outlet = clickhouseDrain({ url: server.url }).open(ledger);
  const instance = createWide({ drains: [{ name: "lines", open }] });
  for (const event of events) outlet.write(event, JSON.stringify(event));
  await instance.shutdown();
  const ui = await sharedUi(["--from", server.url])();
  await visit(ui.url, "", async (page) => {
    await tour(page, undefined, [...TOUR, [SQL[0], /SQL is not passed on/]]);
    await answersAsFilesDo(ui);
  });
  ui.program.child.kill();
});

test("wide serve asks for its token, shows every view of an imported store, and then a new event", async () => {
  const folder = newFolder(), token = "a-long-token-for-reading-0123456789";
  assert.equal((await wide(["import", log, "--data", folder])).status, 0);
  await using server = await startServer(folder, [], { env: { WIDE_TOKEN: token } });
  await visit(new URL(server.url), "", async (page) => {
    await page.getByLabel("Token").fill(token);
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    await tour(page);
    const headers = { authorization: `Bearer ${token}` };
    await answersAsFilesDo({ ask: async (name) => (await fetch(`${server.url}/api/${name}`, { headers })).json() });
    await server.post([anEvent()]);
    await counts(page, events.length + 1);
  });
});

test("wide serve with no token needs none", async () => {
  await using server = await startServer(newFolder());
  await server.post([anEvent()]);
  await visit(new URL(server.url), "", (page) => counts(page, 1));
});
