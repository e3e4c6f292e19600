import { createRequire } from "node:module";
import { join } from "node:path";
import { wideCommand } from "../../scripts/cli.ts";
import { chromium } from "../../scripts/toolchains/chromium.ts";
import { startUi } from "../../test_support/command.ts";
import { writeTraffic } from "../../test_support/traffic.ts";
import { printTable, SCRATCH, type Section, whole, withSpread } from "../section.ts";

/** A field that every event has, one that few have, a narrow range and one that all are in, wide's own, and any text. */
const FILTERS = [
  "user.plan=pro",
  "error.name=WideError",
  "cart.total_cents>90000",
  "cart.items>0",
  "http.method=GET",
  "status=5xx",
  "gateway timed",
];

/** Runs in the page on each frame. Playwright's own waiting looks too seldom for a measurement. */
const isThere = (selector: string): boolean =>
  (globalThis as unknown as { document: { querySelector(selector: string): unknown } }).document
    .querySelector(selector) !== null;

/** `wide ui` in a real browser, which is open already: from the command's start or a key's press, to the rows. */
export default (async ({ isSmoke }) => {
  const [count, rounds] = isSmoke ? [1000, 1] : [1_000_000, 5];
  const file = join(SCRATCH, "ui.jsonl");
  writeTraffic(file, count);
  const playwright = createRequire(wideCommand())("playwright-core").chromium;
  const browser = await playwright.launch({ executablePath: await chromium(), args: ["--no-sandbox"] });
  const times: Record<string, number[]> = {};
  const note = (name: string, start: number): number => (times[name] ??= []).push(performance.now() - start);

  for (let round = 0; round < rounds; round++) {
    const page = await browser.newPage();
    const shown = (selector: string): Promise<unknown> => page.waitForFunction(isThere, selector);
    const start = performance.now();
    const ui = await startUi([file]);
    try {
      await page.goto(ui.url.href);
      await shown('body:has(.plot canvas) [aria-busy="false"] .events');
      note("the first view: charts and list", start);
      await shown('.live[aria-pressed="true"]');
      note("all is stored, and filters can be answered", start);
      for (const filter of FILTERS) {
        await page.waitForTimeout(isSmoke ? 0 : 1500);
        await page.getByLabel("Add a filter").fill(filter);
        const pressed = performance.now();
        await page.keyboard.press("Enter");
        await shown('body:has(.chip) [aria-busy="false"] .events');
        note(`the filter \`${filter}\``, pressed);
        await page.keyboard.press("Backspace");
        await shown('body:not(:has(.chip)) [aria-busy="false"] .events');
      }
    } finally {
      ui.program.child.kill();
      await Promise.all([page.close(), ui.program.ended]);
    }
  }
  await browser.close();
  printTable(
    [`\`wide ui\`, ${whole(count)} events`, "ms"],
    Object.entries(times).map(([name, each]) => [name, withSpread(each)]),
  );
}) satisfies Section;
