// Generated from definitions.ts by `npm run schema`.

/** How much an event or a line matters, in rising order. */
export type Level = "trace" | "debug" | "info" | "warn" | "error" | "fatal";

/** How timed work ended. `aborted`: the client left. `interrupted`: the process ended first. */
export type Outcome = "ok" | "error" | "aborted" | "interrupted";

/** An error, as it is logged. */
export interface ErrorEnvelope {
  /** The error's class or type. */
  name: string;
  /** What went wrong. */
  message: string;
  /** The HTTP status that the error stands for. */
  status?: number;
  /** A stable name for this kind of failure. */
  code?: string;
  /** Why it happened. */
  why?: string;
  /** What to do about it. */
  fix?: string;
  /** Where to read more. */
  link?: string;
  /** Details that are sent to the client. */
  data?: unknown;
  /** The stack trace, in the language's own format. */
  stack?: string;
  /** Details that are logged and never sent to the client. */
  internal?: Record<string, unknown>;
  /** The error that led to this one. */
  cause?: ErrorEnvelope;
  /** Grouped errors. */
  errors?: ErrorEnvelope[];
}

/** A line written during the work. */
export interface LogLine {
  /** The level of the call. */
  level: Level;
  /** What was said. */
  message: string;
  /** Milliseconds since the event was opened. */
  at_ms: number;
  /** The fields given with the message. */
  fields?: Record<string, unknown>;
}

/** A record of who did what to what. */
export interface AuditEntry {
  /** When it was recorded. */
  timestamp: string;
  /** What was done, such as `invoice.refund`. */
  action: string;
  /** How it ended. */
  outcome: "success" | "failure" | "denied";
  /** Who did it. */
  actor?: unknown;
  /** What it was done to. */
  target?: unknown;
  /** Why it was done, or refused. */
  reason?: string;
  /** What changed. */
  changes?: unknown;
  /** Whatever else the entry was given. */
  fields?: Record<string, unknown>;
}

/** What makes an event a record of a signed chain. */
export interface AuditLink {
  /** The version of the chain's format. */
  v: 1;
  /** The chain, of which each writer has its own. */
  id: string;
  /** The record's number in the chain, from 1. */
  seq: number;
  /** The id of the key that signed it. */
  key: string;
  /** The hash of the record before it, or zeros. */
  prev: string;
  /** The first and last numbers of earlier records that may not have arrived. */
  unconfirmed?: number[][];
  /** The HMAC-SHA-256 of the event's canonical JSON, without this member. */
  hash: string;
}

/** The request and its response. Other names are the application's. */
export interface HttpInfo {
  /** The request's method. */
  method?: string;
  /** The path as it was sent, without the query. */
  path?: string;
  /** The template that matched. */
  route?: string;
  /** The status, if one was sent. */
  status?: number;
  /** The application's fields. */
  [name: string]: unknown;
}

/** One request, job or script run, with all its context. Other names are the application's. */
export interface WideEvent {
  /** The version of the format. */
  wide: 1;
  /** When the work began: RFC 3339, UTC, milliseconds. */
  timestamp: string;
  /** How much the event matters. */
  level: Level;
  /** The service that wrote it. */
  service: string;
  /** Shared by every event of one request, across services. */
  request_id: string;
  /** How long timed work took. */
  duration_ms?: number;
  /** How timed work ended. */
  outcome?: Outcome;
  /** What happened, in words. */
  message?: string;
  /** The name of the job or procedure. */
  operation?: string;
  /** Where the service runs, such as `production`. */
  environment?: string;
  /** The service's version. */
  version?: string;
  /** The revision that the service was built from. */
  commit?: string;
  /** The region that the service runs in. */
  region?: string;
  /** The W3C trace id. */
  trace_id?: string;
  /** The id of this work's span. */
  span_id?: string;
  /** The id of the caller's span. */
  parent_span_id?: string;
  /** The request, if the work was one. */
  http?: HttpInfo;
  /** The first error that was recorded. */
  error?: ErrorEnvelope;
  /** The lines, in order. */
  logs?: LogLine[];
  /** The entries, in order. */
  audit?: AuditEntry[];
  /** The signature, where an audit drain wrote the event. */
  audit_chain?: AuditLink;
  /** Milliseconds by name, summed. */
  timings?: Record<string, number>;
  /** How many events this one stands for. */
  sample_weight?: number;
  /** The paths of values that a limit cut. */
  truncated?: string[];
  /** Written after the event that it follows had ended. */
  late?: true;
  /** Values that were set under a name of the library's and did not fit there. */
  fields?: Record<string, unknown>;
  /** The application's fields. */
  [name: string]: unknown;
}

/** An error, as the client is told of it (RFC 9457). */
export interface Problem {
  /** The error's link, or `about:blank`. */
  type: string;
  /** The phrase of the status. */
  title: string;
  /** The status of the response. */
  status: number;
  /** The error's message. */
  detail?: string;
  /** A stable name for this kind of failure. */
  code?: string;
  /** Why it happened. */
  why?: string;
  /** What to do about it. */
  fix?: string;
  /** Where to read more. */
  link?: string;
  /** Details that are sent to the client. */
  data?: unknown;
  /** The id to look for in the logs. */
  request_id?: string;
}
