import { environment } from "../host/runtime.ts";
import type { Warn } from "../host/warn.ts";
import { INFO, rankOf, THRESHOLDS } from "../base/levels.ts";
import type { WideOptions } from "./options.ts";

/** Where each option is looked for after `WIDE_<OPTION>` (SPEC 13). */
const VARIABLES = {
  service: "OTEL_SERVICE_NAME SERVICE_NAME K_SERVICE FLY_APP_NAME AWS_LAMBDA_FUNCTION_NAME npm_package_name",
  environment: "APP_ENV NODE_ENV",
  version: "SERVICE_VERSION APP_VERSION npm_package_version",
  commit: "GIT_COMMIT COMMIT_SHA GITHUB_SHA VERCEL_GIT_COMMIT_SHA",
  region: "AWS_REGION FLY_REGION VERCEL_REGION DENO_REGION",
};

export const DEFAULT_SERVICE = "app";

const LEVEL_ALIASES: Record<string, string> = {
  verbose: "debug",
  notice: "info",
  information: "info",
  warning: "warn",
  critical: "fatal",
  off: "silent",
  none: "silent",
};

/** The service's name and the members that say where it runs: those that are given, or in the environment. */
export function identify(options: WideOptions): Record<string, string> {
  const identity: Record<string, string> = {};
  for (const [name, variables] of Object.entries(VARIABLES)) {
    const value = options[name as keyof typeof VARIABLES] ||
      environment(`WIDE_${name.toUpperCase()}`, ...variables.split(" "));
    if (value) identity[name] = value;
  }
  return identity;
}

/** Those of them that nobody set for wide or for OpenTelemetry: a default, or what a platform's variable suggests. */
export function inferredIdentity(given: WideOptions): Record<string, string> {
  const isSet = (name: string): unknown =>
    given[name as keyof typeof VARIABLES] ||
    environment(`WIDE_${name.toUpperCase()}`, ...name === "service" ? ["OTEL_SERVICE_NAME"] : []);
  const found = Object.entries({ service: DEFAULT_SERVICE, ...identify({}) });
  return Object.fromEntries(found.filter(([name]) => !isSet(name)));
}

/** The rank of the threshold: the one that is given, or in the environment. */
export function thresholdOf({ level }: WideOptions, warn: Warn): number {
  const name = level ?? environment("WIDE_LEVEL", "LOG_LEVEL")?.toLowerCase() ?? "info";
  const rank = rankOf(LEVEL_ALIASES[name] ?? name);
  if (rank >= 0) return rank;
  warn(`WIDE_LEVEL or LOG_LEVEL was ignored. Use one of ${THRESHOLDS.join(", ")}`);
  return INFO;
}
