/**
 * The one definition of what wide writes. `npm run schema` derives `types.ts` and the JSON Schema files from it.
 *
 * @module
 */
import { type TObject, type TSchema, Type } from "typebox";
import { conventions } from "./conventions.ts";

const { Optional } = Type;

const text = (description: string) => Type.String({ description });
const milliseconds = (description: string) => Type.Number({ minimum: 0, description });
const instant = (description: string) =>
  Type.String({ format: "date-time", pattern: "^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}Z$", description });
const hex = (digits: number, description: string) => Type.String({ pattern: `^[0-9a-f]{${digits}}$`, description });
const anything = (description: string) => Type.Unknown({ not: Type.Null(), description });
const status = (description: string, minimum = 100, maximum = 999) => Type.Integer({ minimum, maximum, description });
const bag = (description: string, values: TSchema = Type.Unknown()) =>
  Type.Object({}, { additionalProperties: values, description });
const ref = (name: string, description: string) => Type.Ref(`#/$defs/${name}`, { description });

/** What an error tells both the log and the client. */
const explanation = {
  code: Optional(text("A stable name for this kind of failure.")),
  why: Optional(text("Why it happened.")),
  fix: Optional(text("What to do about it.")),
  link: Optional(text("Where to read more.")),
  data: Optional(anything("Details that are sent to the client.")),
};

const Level = Type.Enum(["trace", "debug", "info", "warn", "error", "fatal"], {
  description: "How much an event or a line matters, in rising order.",
});

const Outcome = Type.Enum(["ok", "error", "aborted", "interrupted"], {
  description: "How timed work ended. `aborted`: the client left. `interrupted`: the process ended first.",
});

const ErrorEnvelope = Type.Object({
  name: text("The error's class or type."),
  message: text("What went wrong."),
  status: Optional(status("The HTTP status that the error stands for.")),
  ...explanation,
  stack: Optional(text("The stack trace, in the language's own format.")),
  internal: Optional(bag("Details that are logged and never sent to the client.")),
  cause: Optional(ref("ErrorEnvelope", "The error that led to this one.")),
  errors: Optional(Type.Array(ref("ErrorEnvelope", "One error of the group."), { description: "Grouped errors." })),
}, { additionalProperties: false, description: "An error, as it is logged." });

const LogLine = Type.Object({
  level: ref("Level", "The level of the call."),
  message: text("What was said."),
  at_ms: milliseconds("Milliseconds since the event was opened."),
  fields: Optional(bag("The fields given with the message.")),
}, { additionalProperties: false, description: "A line written during the work." });

const AuditEntry = Type.Object({
  timestamp: instant("When it was recorded."),
  action: text("What was done, such as `invoice.refund`."),
  outcome: Type.Enum(["success", "failure", "denied"], { description: "How it ended." }),
  actor: Optional(anything("Who did it.")),
  target: Optional(anything("What it was done to.")),
  reason: Optional(text("Why it was done, or refused.")),
  changes: Optional(anything("What changed.")),
  fields: Optional(bag("Whatever else the entry was given.")),
}, { additionalProperties: false, description: "A record of who did what to what." });

const AuditLink = Type.Object({
  v: Type.Literal(1, { description: "The version of the chain's format." }),
  id: hex(16, "The chain, of which each writer has its own."),
  seq: Type.Integer({ minimum: 1, description: "The record's number in the chain, from 1." }),
  key: hex(8, "The id of the key that signed it."),
  prev: hex(64, "The hash of the record before it, or zeros."),
  unconfirmed: Optional(Type.Array(Type.Array(Type.Integer({ minimum: 1 }), { minItems: 2, maxItems: 2 }), {
    minItems: 1,
    maxItems: 16,
    description: "The first and last numbers of earlier records that may not have arrived.",
  })),
  hash: hex(64, "The HMAC-SHA-256 of the event's canonical JSON, without this member."),
}, { additionalProperties: false, description: "What makes an event a record of a signed chain." });

const HttpInfo = Type.Object({
  method: Optional(text("The request's method.")),
  path: Optional(text("The path as it was sent, without the query.")),
  route: Optional(text("The template that matched.")),
  status: Optional(status("The status, if one was sent.")),
}, { additionalProperties: true, description: "The request and its response. Other names are the application's." });

const WideEvent = Type.Object({
  wide: Type.Literal(1, { description: "The version of the format." }),
  timestamp: instant("When the work began: RFC 3339, UTC, milliseconds."),
  level: ref("Level", "How much the event matters."),
  service: Type.String({ minLength: 1, description: "The service that wrote it." }),
  request_id: Type.String({
    pattern: "^[A-Za-z0-9_.:/+=-]{1,128}$",
    description: "Shared by every event of one request, across services.",
  }),
  duration_ms: Optional(milliseconds("How long timed work took.")),
  outcome: Optional(ref("Outcome", "How timed work ended.")),
  message: Optional(text("What happened, in words.")),
  operation: Optional(text("The name of the job or procedure.")),
  environment: Optional(text("Where the service runs, such as `production`.")),
  version: Optional(text("The service's version.")),
  commit: Optional(text("The revision that the service was built from.")),
  region: Optional(text("The region that the service runs in.")),
  trace_id: Optional(text("The W3C trace id.")),
  span_id: Optional(text("The id of this work's span.")),
  parent_span_id: Optional(text("The id of the caller's span.")),
  http: Optional(ref("HttpInfo", "The request, if the work was one.")),
  error: Optional(ref("ErrorEnvelope", "The first error that was recorded.")),
  logs: Optional(Type.Array(ref("LogLine", "One line."), { minItems: 1, description: "The lines, in order." })),
  audit: Optional(Type.Array(ref("AuditEntry", "One entry."), { minItems: 1, description: "The entries, in order." })),
  audit_chain: Optional(ref("AuditLink", "The signature, where an audit drain wrote the event.")),
  timings: Optional(bag("Milliseconds by name, summed.", Type.Number({ minimum: 0 }))),
  sample_weight: Optional(Type.Number({ minimum: 1, description: "How many events this one stands for." })),
  truncated: Optional(Type.Array(Type.String(), {
    minItems: 1,
    maxItems: 32,
    uniqueItems: true,
    description: "The paths of values that a limit cut.",
  })),
  late: Optional(Type.Literal(true, { description: "Written after the event that it follows had ended." })),
  fields: Optional(bag("Values that were set under a name of the library's and did not fit there.")),
}, {
  additionalProperties: true,
  dependentRequired: { duration_ms: ["outcome"], outcome: ["duration_ms"] },
  description: "One request, job or script run, with all its context. Other names are the application's.",
});

const Problem = Type.Object({
  type: text("The error's link, or `about:blank`."),
  title: text("The phrase of the status."),
  status: status("The status of the response.", 400, 599),
  detail: Optional(text("The error's message.")),
  ...explanation,
  request_id: Optional(text("The id to look for in the logs.")),
}, { additionalProperties: false, description: "An error, as the client is told of it (RFC 9457)." });

/** Every named schema, by the name of its TypeScript type. */
export const definitions: Record<string, TSchema> = {
  Level,
  Outcome,
  ErrorEnvelope,
  LogLine,
  AuditEntry,
  AuditLink,
  HttpInfo,
  WideEvent,
  Problem,
  ...conventions,
};

/** Makes a schema stand alone, with the definitions that it refers to. */
function standalone(title: string, ...referred: string[]): TObject {
  const { properties, ...keywords } = definitions[title] as TObject;
  return Type.Object(properties, {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title,
    ...keywords,
    ...referred.length > 0 && { $defs: Object.fromEntries(referred.map((name) => [name, definitions[name]])) },
  });
}

/** The schema of an event. */
export const eventSchema: TObject = standalone(
  "WideEvent",
  "Level",
  "Outcome",
  "ErrorEnvelope",
  "LogLine",
  "AuditEntry",
  "AuditLink",
  "HttpInfo",
);

/** The schema of the fields that wide's enrichers and integrations write. No event has to match it. */
export const conventionsSchema: TObject = standalone(
  "Conventions",
  ...Object.keys(conventions).filter((name) => name !== "Conventions"),
);

/** The schema of an error envelope. */
export const errorSchema: TObject = standalone("ErrorEnvelope", "ErrorEnvelope");

/** The schema of a problem response's body. */
export const problemSchema: TObject = standalone("Problem");
