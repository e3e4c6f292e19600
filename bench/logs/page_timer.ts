/**
 * Times the page in a real browser, which is open already.
 *
 * @module
 */
import { createRequire } from "node:module";
import { wideCommand } from "../../scripts/cli.ts";
import { chromium } from "../../scripts/toolchains/chromium.ts";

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

export const CHARTS = '.charts[aria-busy="false"] canvas';
/** The charts and the incidents, whose starts and causes are filled in afterwards. */
export const FIRST_VIEW = `main:has(${CHARTS}) [aria-busy="false"] > .incidents`;
export const FILLED_IN = `${FIRST_VIEW}:not(:has(.waiting))`;

/** Runs in the page on each frame. Playwright's own waiting looks too seldom for a measurement. */
const isThere = (selector: string): boolean =>
  (globalThis as unknown as { document: { querySelector(selector: string): unknown } }).document
    .querySelector(selector) !== null;

export class PageTimer {
  /** Milliseconds, by what was waited for. */
  readonly times: Record<string, number[]> = {};
  // deno-lint-ignore no-explicit-any
  readonly #page: any;
  readonly #filters: string[];

  static async open(isSmoke: boolean): Promise<PageTimer> {
    const browser = await createRequire(wideCommand())("playwright-core").chromium.launch({
      executablePath: await chromium(),
    });
    return new PageTimer(await browser.newPage(), isSmoke ? FILTERS.slice(0, 1) : FILTERS);
  }

  private constructor(page: object, filters: string[]) {
    this.#filters = filters;
    this.#page = page;
  }

  async goTo(address: URL | string): Promise<void> {
    await this.#page.goto(`${address}`);
  }

  /** Waits for an element, and with a name notes how long after `start` it came. */
  async until(selector: string, name?: string, start = 0): Promise<void> {
    await this.#page.waitForFunction(isThere, selector, { timeout: 300_000 });
    if (name) (this.times[name] ??= []).push(performance.now() - start);
  }

  /** From the press of Enter to the first view under each filter, on a page that has nothing left to do. */
  async timeFilters(): Promise<void> {
    for (const filter of this.#filters) {
      await this.until(`body:not(:has(.chip)) ${FILLED_IN}`);
      await this.#page.getByLabel("Add a filter").evaluate((input: { value: string }, text: string) => {
        input.value = text;
      }, filter);
      const pressed = performance.now();
      await this.#page.getByLabel("Add a filter").press("Enter");
      await this.until(`body:has(.chip) ${FIRST_VIEW}`, `the filter \`${filter}\``, pressed);
      await this.#page.goBack();
    }
  }

  close(): Promise<void> {
    return this.#page.context().browser().close();
  }
}
