/**
 * One JSON event for each request, job or script run, with all its context.
 *
 * @example
 * ```ts
 * import { initLogger, useLogger, withLogger } from "@x/wide";
 *
 * initLogger({ service: "shop" });
 *
 * withLogger("restock", () => {
 *   useLogger().set({ warehouse: "north", items: 12 });
 * });
 * ```
 *
 * @module
 */
export type {
  AuditEntry,
  ErrorEnvelope,
  HttpInfo,
  Level,
  LogLine,
  Outcome,
  Problem,
  WideEvent,
} from "../schema/types.ts";
export type { AuditInput } from "./accumulate/audit_entry.ts";
export type { Logger } from "./accumulate/logger.ts";
export type { Log, LogMethod } from "./accumulate/one_line.ts";
export * from "./api.ts";
export type { WideOptions } from "./config/options.ts";
export { createWide, type Wide } from "./create_wide.ts";
export { createDrain } from "./deliver/create_drain.ts";
export type {
  DeliveryCounts,
  Destination,
  Drain,
  DrainFunction,
  DrainOptions,
  Dropped,
  Ledger,
  OnDropped,
  Outlet,
} from "./deliver/drain.ts";
export type { QueueOptions } from "./deliver/queue.ts";
export { stdoutDrain, type StdoutDrainOptions } from "./drains/stdout.ts";
export type { Enricher } from "./enrich/enrich.ts";
export { defineErrorCatalog, type ErrorCatalog, type ErrorDefinition } from "./errors/catalog.ts";
export { type ParsedError, parseError } from "./errors/parse_error.ts";
export { toProblem } from "./errors/problem.ts";
export { createError, type ErrorDetails, WideError } from "./errors/wide_error.ts";
export type { Clock } from "./finish/time.ts";
export type { EventOptions } from "./instance.ts";
export type { Threshold } from "./levels.ts";
export type { Limits } from "./limit/limits.ts";
export type { NetworkOptions } from "./network/options.ts";
export type { FlushOptions, Stats } from "./operations.ts";
export type { EventContext, Plugin, RequestFacts } from "./plugins/plugin.ts";
export type { RedactOptions } from "./redact/redactor.ts";
export type { RequestOptions, RouteOptions } from "./request/options.ts";
export type { KeepConditions, KeepRule, SamplingOptions } from "./sample/sampler.ts";
