/**
 * OTLP's binary form, as far as events are made of it. The numbers of the fields are those of the protocol.
 *
 * @module
 */
import protobuf from "protobufjs";
import type { JsonObject } from "../../core/base/json.ts";

export type Signal = "logs" | "traces";

const { root } = protobuf.parse(`syntax = "proto3";
  message Value {
    oneof value {
      string stringValue = 1; bool boolValue = 2; int64 intValue = 3; double doubleValue = 4;
      Values arrayValue = 5; Attributes kvlistValue = 6; bytes bytesValue = 7;
    }
  }
  message Values { repeated Value values = 1; }
  message Attribute { string key = 1; Value value = 2; }
  message Attributes { repeated Attribute values = 1; }
  message Resource { repeated Attribute attributes = 1; }
  message Scope { string name = 1; }

  message logs { repeated ResourceLogs resourceLogs = 1; }
  message ResourceLogs { Resource resource = 1; repeated ScopeLogs scopeLogs = 2; }
  message ScopeLogs { Scope scope = 1; repeated LogRecord logRecords = 2; }
  message LogRecord {
    fixed64 timeUnixNano = 1; int32 severityNumber = 2; string severityText = 3; Value body = 5;
    repeated Attribute attributes = 6; bytes traceId = 9; bytes spanId = 10; fixed64 observedTimeUnixNano = 11;
    string eventName = 12;
  }

  message traces { repeated ResourceSpans resourceSpans = 1; }
  message ResourceSpans { Resource resource = 1; repeated ScopeSpans scopeSpans = 2; }
  message ScopeSpans { Scope scope = 1; repeated Span spans = 2; }
  message Span {
    bytes traceId = 1; bytes spanId = 2; bytes parentSpanId = 4; string name = 5; int32 kind = 6;
    fixed64 startTimeUnixNano = 7; fixed64 endTimeUnixNano = 8; repeated Attribute attributes = 9;
    repeated SpanEvent events = 11; SpanStatus status = 15;
  }
  message SpanEvent { fixed64 timeUnixNano = 1; string name = 2; repeated Attribute attributes = 3; }
  message SpanStatus { string message = 2; int32 code = 3; }

  message Response { PartialSuccess partialSuccess = 1; }
  message PartialSuccess { int64 rejected = 1; string errorMessage = 2; }
  message Failure { string message = 2; }`);

/** An export in its JSON form. It throws for bytes that are none. */
export function decodeExport(signal: Signal, bytes: Uint8Array): JsonObject {
  const type = root.lookupType(signal);
  return type.toObject(type.decode(bytes), { longs: String, bytes: String, json: true });
}

export const encodeAnswer = (type: "Response" | "Failure", answer: object): Uint8Array =>
  root.lookupType(type).encode(answer).finish();
