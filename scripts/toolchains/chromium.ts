import { browser } from "./browser.ts";

/** The path of Chromium or Chrome. */
export const chromium = (): Promise<string> => browser("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
