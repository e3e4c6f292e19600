import { browser } from "./browser.ts";

/** The path of Firefox. */
export const firefox = (): Promise<string> => browser("FIREFOX", ["firefox-esr", "firefox"]);
