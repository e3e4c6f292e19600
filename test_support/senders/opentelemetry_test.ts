import assert from "node:assert/strict";
import { after, test } from "node:test";
import { context, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { SeverityNumber } from "@opentelemetry/api-logs";
import { OTLPLogExporter as JsonLogs } from "@opentelemetry/exporter-logs-otlp-http";
import { OTLPLogExporter as BinaryLogs } from "@opentelemetry/exporter-logs-otlp-proto";
import { OTLPTraceExporter as JsonSpans } from "@opentelemetry/exporter-trace-otlp-http";
import { OTLPTraceExporter as BinarySpans } from "@opentelemetry/exporter-trace-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { BatchLogRecordProcessor, LoggerProvider } from "@opentelemetry/sdk-logs";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { temporaryFolders } from "../programs.ts";
import { startServer } from "../serving.ts";

const WIDE_TOKEN = "a-token-for-this-test";
const server = await startServer(temporaryFolders()(), [], { env: { WIDE_TOKEN } });
after(() => server.stop("SIGKILL"));

const EXPORTERS = { JSON: [JsonLogs, JsonSpans], protobuf: [BinaryLogs, BinarySpans] };

for (const [encoding, [Logs, Spans]] of Object.entries(EXPORTERS)) {
  for (const compression of ["none", "gzip"]) {
    test(`OpenTelemetry's exporters in ${encoding}, compression ${compression}: logs and spans are one trace`, async () => {
      const service = `${encoding}-${compression}`, resource = resourceFromAttributes({ "service.name": service });
      const to = (path) => ({
        url: server.url + path,
        compression,
        headers: { authorization: `Bearer ${WIDE_TOKEN}` },
      });
      const tracing = new BasicTracerProvider({
        resource,
        spanProcessors: [new BatchSpanProcessor(new Spans(to("/v1/traces")))],
      });
      const logging = new LoggerProvider({
        resource,
        processors: [new BatchLogRecordProcessor({ exporter: new Logs(to("/v1/logs")) })],
      });

      const startTime = Date.UTC(2026, 2, 3), tracer = tracing.getTracer("test");
      const request = tracer.startSpan("POST /orders", {
        kind: SpanKind.SERVER,
        startTime,
        attributes: { "http.request.method": "POST", "http.route": "/orders", "http.response.status_code": 500 },
      });
      const inside = trace.setSpan(context.active(), request);
      tracer.startSpan("SELECT carts", { startTime: startTime + 1 }, inside).end(startTime + 3);
      logging.getLogger("test").emit({
        context: inside,
        timestamp: startTime + 5,
        severityNumber: SeverityNumber.WARN,
        body: "Retrying for ann@example.com",
        attributes: {
          "user.id": "u_1",
          password: "hunter2",
          n: 0,
          big: 2 ** 40,
          less: -3,
          half: 0.5,
          no: false,
          list: ["a"],
        },
      });
      request.recordException(new TypeError("No cart"), startTime + 9);
      request.setStatus({ code: SpanStatusCode.ERROR }).end(startTime + 10.5);
      await Promise.all([tracing.shutdown(), logging.shutdown()]);

      const { traceId, spanId } = request.spanContext();
      const [root, query, line] = (await server.ask("trace", traceId)).spans.map(({ event }) => event);
      assert.deepEqual([root.service, root.span_id, root.timestamp], [service, spanId, "2026-03-03T00:00:00.000Z"]);
      assert.deepEqual([root.duration_ms, root.http], [10.5, { method: "POST", route: "/orders", status: 500 }]);
      assert.deepEqual([root.error.name, root.error.message], ["TypeError", "No cart"]);
      assert.deepEqual([query.operation, query.parent_span_id, query.duration_ms], ["SELECT carts", spanId, 2]);
      assert.deepEqual([line.level, line.user, line.password], ["warn", { id: "u_1" }, "[REDACTED]"]);
      assert.deepEqual([line.n, line.big, line.less, line.half, line.no, line.list], [0, 2 ** 40, -3, 0.5, false, [
        "a",
      ]]);
      assert.match(line.message, /^Retrying for (?!ann@)/);
    });
  }
}
