/**
 * The section `serve` of `wide.jsonc`.
 *
 * @module
 */
import { aBoolean, anArrayOf, anObjectOf, aText, type Check, is, oneOf } from "../../core/base/check.ts";
import { isObject } from "../../core/base/json.ts";
import { checkOptions } from "../../core/runtime/options.ts";
import type { RedactOptions } from "../../core/values/redact/redactor.ts";
import { configSection } from "../config.ts";
import { parseDuration } from "../input/spellings.ts";
import { type Mask, maskWith } from "./batch.ts";
import { DRAIN_TYPES, type DrainSetting } from "./relay.ts";

export interface AlertSettings {
  /** The webhook. `WIDE_WEBHOOK_URL` by default. */
  url?: string;
  format?: "slack" | "json";
  /** The address at which people reach the page. */
  link?: string;
  /** The stretch of time that is judged, and the one before it that shows what is usual. */
  window?: string;
  baseline?: string;
}

export interface ServeSettings {
  drains: DrainSetting[];
  follow: string[];
  alerts: AlertSettings;
  /** The library's option, with each pattern as text. */
  redact: boolean | (Omit<RedactOptions, "patterns"> & { patterns?: string[] });
}

export const isWebAddress = (url: unknown): boolean => /^https?:/.test(`${url}`) && URL.canParse(`${url}`);
const aUrl = is("a URL that starts with http:// or https://", isWebAddress);
const aDuration = is('a duration such as "5m"', (text) => typeof text === "string" && parseDuration(text));

/** It becomes the name of a folder. */
const aName = is("a name of letters, digits, - and _", (name) => typeof name === "string" && /^[\w-]+$/.test(name));

/** A drain checks its own options. */
const aDrain: Check = (drain, name) => {
  is("an object with a type", isObject)(drain, name);
  const { type, name: own, where, audit } = drain as DrainSetting;
  oneOf(DRAIN_TYPES)(type, `${name}.type`);
  anObjectOf({ name: aName, where: aText, audit: aBoolean })({ name: own, where, audit }, name);
};

function redactOptionsOf(setting: ServeSettings["redact"]): RedactOptions | false {
  if (typeof setting === "boolean") return setting && {};
  const { patterns, ...rest } = setting;
  return { ...rest, patterns: patterns?.map((text) => new RegExp(text, "u")) };
}

const aRedactSetting: Check = (setting, name) => {
  is("true, false or an object", (value) => typeof value === "boolean" || isObject(value))(setting, name);
  if (isObject(setting) && setting.patterns) anArrayOf(aText)(setting.patterns, `${name}.patterns`);
  checkOptions({ redact: redactOptionsOf(setting as ServeSettings["redact"]) }, name.replace(/\.redact$/, ""));
};

export function serveSettings(): Omit<ServeSettings, "redact"> & { mask: Mask } {
  const { drains = [], follow = [], alerts = {}, redact = true } = configSection<ServeSettings>(
    "serve",
    anObjectOf({
      drains: anArrayOf(aDrain),
      follow: anArrayOf(aText),
      alerts: anObjectOf({
        url: aUrl,
        format: oneOf(["slack", "json"]),
        link: aUrl,
        window: aDuration,
        baseline: aDuration,
      }),
      redact: aRedactSetting,
    }),
  );
  return { drains, follow, alerts, mask: maskWith(redactOptionsOf(redact)) };
}
