/**
 * Drives the page in Chromium.
 *
 * @module
 */
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { after } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { chromium } from "../scripts/toolchains/chromium.ts";
import { startUi, type Ui, WIDE } from "./command.ts";
import { sleep } from "./events.ts";
import type { Plan } from "./incidents.ts";

/** Playwright's. Its types are among the command's packages, which cannot be imported from here. */
// deno-lint-ignore no-explicit-any
type Page = any;

const PATIENCE_MS = 60_000;

/** A shop with a provider that still times out, a crash that is over, and a release that brought an N+1. */
export const TROUBLED_SHOP: Plan = {
  requests: 4000,
  deployedAt: 0.55,
  noise: 0.006,
  incidents: [
    { effect: "timeout", hits: ({ provider, region, at }) => provider === "adyen" && region === "eu-west" && at > 0.7 },
    { effect: "crash", hits: ({ plan, device, at }) => plan === "team" && device === "ios" && at > 0.2 && at < 0.3 },
    { effect: "queries", hits: ({ version, route }) => version === "1.5" && route === "/cart" },
  ],
};

/** Waits until what is read is what is expected, and otherwise fails with the difference. */
export async function eventually(read: () => unknown, expected: unknown): Promise<void> {
  const fits = (value: unknown): boolean =>
    expected instanceof RegExp ? expected.test(`${value}`) : isDeepStrictEqual(value, expected);
  for (const deadline = Date.now() + PATIENCE_MS;; await sleep(25)) {
    const value = await read();
    if (fits(value)) return;
    if (Date.now() < deadline) continue;
    return expected instanceof RegExp ? assert.match(`${value}`, expected) : assert.deepEqual(value, expected);
  }
}

/** Gives a `wide ui` on some sources that a file's tests share. It starts when the first of them asks for it. */
export function sharedUi(args: string[]): () => Promise<Ui> {
  let ui: Promise<Ui> | undefined;
  after(async () => (await ui)?.program.child.kill());
  return () => ui ??= startUi(args);
}

/** Opens a page, and fails if it throws, breaks its policy or calls elsewhere. */
type Visit = (address: URL, search: string, use: (page: Page) => Promise<void>, options?: object) => Promise<void>;

/** Starts the browser of a file's tests. */
export async function visitor(): Promise<Visit> {
  const browser = await createRequire(WIDE)("playwright-core").chromium.launch({ executablePath: await chromium() });
  after(() => browser.close());
  return async (address, search, use, options) => {
    const page = await browser.newPage({ viewport: { width: 1360, height: 820 }, timezoneId: "UTC", ...options });
    const faults: string[] = [];
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error: Error) => faults.push(error.message));
    page.on("console", (line: Page) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
    page.on(
      "request",
      (request: Page) => new URL(request.url()).origin === address.origin || faults.push(request.url()),
    );
    try {
      await page.goto(Object.assign(new URL(address), search && { search }).href);
      await use(page);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  };
}

/** Waits until the elements have these texts, or their joined text matches. Runs of white space count as one space. */
export function shows(page: Page, selector: string, expected: string[] | RegExp): Promise<void> {
  const read = async (): Promise<string[]> =>
    (await page.locator(selector).allInnerTexts()).map((text: string) => text.replace(/\s+/g, " ").trim());
  return eventually(read, expected);
}

/** Waits until the charts count so many events. */
export const counts = (page: Page, events: number): Promise<void> =>
  shows(page, '.charts[aria-busy="false"] figure:first-child b', [events.toLocaleString("en")]);

export async function typeFilter(page: Page, text: string): Promise<void> {
  await page.getByLabel("Add a filter").fill(text);
  await page.keyboard.press("Enter");
}

export const openTab = (page: Page, name: string): Promise<void> => page.locator("nav").getByText(name).click();

/** Drags over a chart, between two points that are shares of its width and, from the top, of its height. */
export async function drag(page: Page, chart: number, ...[from, to]: number[][]): Promise<void> {
  const { x, y, width, height } = await page.locator(".plot .area").nth(chart).boundingBox();
  await page.mouse.move(x + width * from[0], y + height * from[1]);
  await page.mouse.down();
  await page.mouse.move(x + width * to[0], y + height * to[1], { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
}

export const searchOf = (page: Page): string[][] => [...new URL(page.url()).searchParams];
