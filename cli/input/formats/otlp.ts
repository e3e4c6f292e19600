/**
 * OTLP's logs and spans in JSON, as a collector's file exporter writes them and as an SDK sends them.
 *
 * @module
 */
import type { Json, JsonObject } from "../../../core/base/json.ts";
import { levelOf } from "../levels.ts";
import { nest } from "../logfmt.ts";
import type { JsonFormat } from "./format.ts";
import { objectIn, objectsIn, recordOf, textIn } from "./members.ts";
import { type Attributes, attributesOf, field, idOf, nanosecondsOf, valueOf } from "./otlp_values.ts";

/** Where each part stands in the semantic conventions, the present name first. */
const OF_RESOURCE = {
  service: ["service.name"],
  version: ["service.version"],
  environment: ["deployment.environment.name", "deployment.environment"],
  commit: ["vcs.ref.head.revision"],
  region: ["cloud.region"],
};
const OF_REQUEST = {
  method: ["http.request.method", "http.method"],
  path: ["url.path", "http.target", "url.full", "http.url"],
  route: ["http.route"],
  status: ["http.response.status_code", "http.status_code"],
};
const OF_EXCEPTION = { name: ["exception.type"], message: ["exception.message"], stack: ["exception.stacktrace"] };

/** Takes these parts out of the attributes. */
function take(attributes: Attributes, names: Record<string, string[]>): JsonObject {
  const parts: JsonObject = {};
  for (const part in names) {
    const name = names[part].find((each) => attributes.has(each));
    if (name === undefined) continue;
    parts[part] = attributes.get(name)!;
    attributes.delete(name);
  }
  return parts;
}

function nested(attributes: Attributes): JsonObject {
  const record: JsonObject = {};
  for (const [name, value] of attributes) nest(record, name, value);
  return record;
}

/** An enum is a number, or else its name. */
const isOneOf = (value: Json | undefined, ...choices: (number | string)[]): boolean =>
  choices.includes(value as string);

/** An exception, with what the attributes under `error` add to it, such as wide's own `why` and `fix`. */
function errorOf(exception: JsonObject, record: JsonObject): JsonObject {
  const { type, ...explanation } = objectIn(record.error);
  return recordOf({ code: type === exception.name ? undefined : type }, { ...explanation, ...exception });
}

function readLogRecord(log: JsonObject): JsonObject {
  const attributes = attributesOf(log),
    request = take(attributes, OF_REQUEST),
    exception = take(attributes, OF_EXCEPTION);
  const record = nested(attributes), body = valueOf(log.body), severity = field(log, "severityNumber");
  return recordOf({
    timestamp: nanosecondsOf(log, "timeUnixNano") ?? nanosecondsOf(log, "observedTimeUnixNano"),
    level: levelOf(textIn(severity)?.replace("SEVERITY_NUMBER_", "") ?? severity, "otel") ?? field(log, "severityText"),
    trace_id: idOf(field(log, "traceId")),
    span_id: idOf(field(log, "spanId")),
    [typeof body === "string" ? "message" : "body"]: body,
    event_name: field(log, "eventName"),
    ...request,
    error: Object.keys(exception).length ? errorOf(exception, record) : undefined,
  }, record);
}

function readSpan(span: JsonObject): JsonObject {
  const attributes = attributesOf(span),
    request = take(attributes, OF_REQUEST),
    { code, message } = objectIn(span.status);
  const start = nanosecondsOf(span, "startTimeUnixNano"), hasFailed = isOneOf(code, 2, "STATUS_CODE_ERROR");
  const since = (time: string | undefined): number | undefined =>
    start && time ? Math.max(Number((BigInt(time) - BigInt(start)) / 1000n) / 1000, 0) : undefined;
  const events = objectsIn(span.events), thrown = events.findLast(({ name }) => name === "exception");
  const logs = events.filter((event) => !hasFailed || event !== thrown).map((event) => ({
    level: "info",
    message: textIn(event.name) ?? "",
    at_ms: since(nanosecondsOf(event, "timeUnixNano")) ?? 0,
    fields: nested(attributesOf(event)),
  }));
  // A request that the service made is not one that it served.
  const isOutgoing = isOneOf(span.kind, 3, "SPAN_KIND_CLIENT") && Object.keys(request).length > 0;
  const record = nested(attributes);
  const error = thrown ? errorOf(take(attributesOf(thrown), OF_EXCEPTION), record) : textIn(message) && { message };
  return recordOf({
    timestamp: start,
    level: hasFailed ? "error" : request.status && !isOutgoing ? undefined : "info",
    trace_id: idOf(field(span, "traceId")),
    span_id: idOf(field(span, "spanId")),
    parent_span_id: idOf(field(span, "parentSpanId")),
    operation: span.name,
    duration_ms: since(nanosecondsOf(span, "endTimeUnixNano")),
    outcome: hasFailed ? "error" : undefined,
    message: hasFailed && !error ? span.name : undefined,
    error: hasFailed ? error : undefined,
    logs: logs.length ? logs : undefined,
    ...isOutgoing ? { outgoing: request } : request,
  }, record);
}

/** Before version 0.15 a scope was called an instrumentation library. */
function readSignal(resources: Json | undefined, signal: "Logs" | "Spans"): JsonObject[] {
  return objectsIn(resources).flatMap((each) => {
    const attributes = attributesOf(objectIn(each.resource)), shared = take(attributes, OF_RESOURCE);
    const scopes = objectsIn(field(each, `scope${signal}`) ?? field(each, `instrumentationLibrary${signal}`));
    return scopes.flatMap((scope) => {
      const records = signal === "Logs"
        ? objectsIn(field(scope, "logRecords") ?? scope.logs).map(readLogRecord)
        : objectsIn(scope.spans).map(readSpan);
      const { name } = objectIn(scope.scope ?? field(scope, "instrumentationLibrary"));
      return records.map((record) =>
        recordOf({
          ...shared,
          scope: record.scope ?? name,
          resource: record.resource ?? (attributes.size ? nested(attributes) : null),
        }, record)
      );
    });
  });
}

export const otlp: JsonFormat = {
  name: "OTLP",
  marks: ["resourceLogs", "resourceSpans", "resourceMetrics", "resource_logs", "resource_spans", "resource_metrics"],
  payloadOf: ({ body, message }) => body ?? message,
  read(request) {
    const [logs, spans] = [field(request, "resourceLogs"), field(request, "resourceSpans")];
    if (Array.isArray(logs) || Array.isArray(spans)) {
      return [...readSignal(logs, "Logs"), ...readSignal(spans, "Spans")];
    }
    return Array.isArray(field(request, "resourceMetrics")) ? "holds metrics, which are no events" : undefined;
  },
};
