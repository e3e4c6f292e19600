import type { Level } from "../../schema/types.ts";
import type { Drain, OnDropped } from "../delivery/drain.ts";
import type { Enricher } from "../pipeline/enrich.ts";
import type { Clock } from "../host/clock.ts";
import { LEVELS, type Threshold, THRESHOLDS } from "../base/levels.ts";
import type { Limits } from "../values/limits.ts";
import type { Plugin } from "../pipeline/plugins/plugin.ts";
import type { RedactOptions } from "../values/redact/redactor.ts";
import { dottedGlobs } from "../values/redact/path_globs.ts";
import { fold } from "../values/redact/secret_names.ts";
import type { SamplingOptions } from "../pipeline/sampler.ts";
import {
  aBoolean,
  aFunction,
  anArrayOf,
  anInteger,
  anObjectOf,
  aNumber,
  aText,
  type Check,
  is,
  isFunction,
  oneOf,
  refuse,
} from "../base/check.ts";

/** How events are made and where they go. Every option has a default. */
export interface WideOptions {
  /** The name of this service. From `WIDE_SERVICE`, `OTEL_SERVICE_NAME` and their kin by default. */
  service?: string;
  /** Where it runs. From `WIDE_ENVIRONMENT`, `APP_ENV` or `NODE_ENV` by default. */
  environment?: string;
  /** Its version. From `WIDE_VERSION`, `SERVICE_VERSION` and their kin by default. */
  version?: string;
  /** The revision that it was built from. From `WIDE_COMMIT`, `GIT_COMMIT` and their kin by default. */
  commit?: string;
  /** Its region. From `WIDE_REGION`, `AWS_REGION` and their kin by default. */
  region?: string;
  /** The lowest level that is written. From `WIDE_LEVEL` or `LOG_LEVEL` by default, else `info`. */
  level?: Threshold;
  /** A lower level, whose latest 100 lines are written too when their request or job fails, or is cut short. */
  levelOnFailure?: Level;
  /** Whether each request, job and fork is a span, in the trace that it was given or else in a new one. False by default. */
  trace?: boolean;
  /** The top-level fields that a fork, or a job inside an event, takes from its parent, such as `"user"`. */
  inherit?: readonly string[];
  /** Whether `stdoutDrain` writes a readable tree. By default it does on a terminal, outside production. */
  pretty?: boolean;
  /** Which events are kept. All, by default. */
  sampling?: SamplingOptions;
  /** What is masked besides the built-in secrets, or `false` to mask nothing. */
  redact?: RedactOptions | boolean;
  /** How large an event may be. */
  limits?: Partial<Limits>;
  /** Whether errors are logged with their stacks. They are by default. */
  stacks?: boolean;
  /** Adds fields to every event, before sampling and redaction. */
  enrich?: Enricher | readonly Enricher[];
  /** Hooks into the way of each event, made by `definePlugin` of `@x/wide/plugins`. */
  plugins?: readonly Plugin[];
  /** Every place that events go to. `[stdoutDrain()]` by default. */
  drains?: readonly Drain[];
  /** Told of events that a drain could not deliver. */
  onDropped?: OnDropped;
  /**
   * Whether to write open events and flush the drains when the process exits, crashes or is told to stop. On by
   * default. A listener for SIGTERM cannot run during a busy loop, so the process then ends only after the loop. When off, wide adds no listener to the process, and writes each line to standard output at once.
   */
  exitHooks?: boolean;
  /** How long an ending process waits for the drains. 2,000 ms by default. */
  exitTimeoutMs?: number;
  /** Where time comes from, for tests. */
  clock?: Clock;
  /** Makes request ids, of up to 128 of the characters `A-Za-z0-9_.:/+=-`. Random UUIDs by default. */
  newId?: () => string;
}

const globs = anArrayOf(
  is(
    'a path such as "user.email", "people[*].street" or \'headers["x-pin"]\'',
    (glob) => typeof glob === "string" && dottedGlobs(glob),
  ),
);

const conditions = anObjectOf({
  status: anInteger(100, 999),
  durationMs: aNumber(0),
  path: aText,
  percentile: is("a number above 0 and below 100", (value) => typeof value === "number" && value > 0 && value < 100),
});

const aKeepRule: Check = (rule, name) => {
  if (isFunction(rule)) return;
  conditions(rule, name);
  if (Object.values(rule as object).every((value) => value === undefined)) refuse(name, "must have a condition");
};

/** Throws unless these are right `RedactOptions`. */
export const checkRedactOptions: Check = anObjectOf({
  keys: anArrayOf(is("a name with a letter or digit", (key) => typeof key === "string" && fold(key))),
  paths: globs,
  patterns: anArrayOf(is("a RegExp", (pattern) => pattern instanceof RegExp)),
  allow: globs,
  ip: aBoolean,
  phone: aBoolean,
});

const aString = is("a string", (value) => typeof value === "string");

/** Throws unless these are right `WideOptions` (SPEC 13). */
export const checkOptions: Check = anObjectOf({
  service: aText,
  environment: aString,
  version: aString,
  commit: aString,
  region: aString,
  level: oneOf(THRESHOLDS),
  levelOnFailure: oneOf(LEVELS),
  trace: aBoolean,
  inherit: anArrayOf(aText),
  pretty: aBoolean,
  sampling: anObjectOf({
    rates: anObjectOf(Object.fromEntries(LEVELS.map((level) => [level, aNumber(0, 1)]))),
    keep: anArrayOf(aKeepRule),
    seed: anInteger(0, 2 ** 32 - 1),
  }),
  redact: (value, name) => typeof value === "boolean" || checkRedactOptions(value, name),
  limits: anObjectOf({
    stringBytes: anInteger(32, 2 ** 28),
    depth: anInteger(4, 128),
    members: anInteger(1, 2 ** 28),
    logs: anInteger(0, 2 ** 28),
    eventBytes: anInteger(1024, 2 ** 28),
  }),
  stacks: aBoolean,
  enrich: is("a function or an array of functions", (value) => [value].flat().every(isFunction)),
  plugins: anArrayOf(
    is("made by definePlugin()", (plugin) => isFunction(Object(plugin).combine ?? Object(plugin).PluginSet)),
  ),
  drains: anArrayOf(
    is("a function or a drain, such as stdoutDrain()", (drain) => isFunction(drain) || isFunction(Object(drain).open)),
  ),
  onDropped: aFunction,
  exitHooks: aBoolean,
  exitTimeoutMs: aNumber(0, 2 ** 31 - 1),
  clock: is(
    "an object with now() and monotonic()",
    (clock) => [Object(clock).now, Object(clock).monotonic].every(isFunction),
  ),
  newId: aFunction,
});
