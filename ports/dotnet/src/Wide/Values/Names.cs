namespace Wide.Values;

/// <summary>The names of the library's members.</summary>
internal static class Names
{
    public static readonly Name Format = Name.Of("wide");
    public static readonly Name Timestamp = Name.Of("timestamp");
    public static readonly Name Level = Name.Of("level");
    public static readonly Name Service = Name.Of("service");
    public static readonly Name RequestId = Name.Of("request_id");
    public static readonly Name DurationMs = Name.Of("duration_ms");
    public static readonly Name Outcome = Name.Of("outcome");
    public static readonly Name Error = Name.Of("error");
    public static readonly Name Logs = Name.Of("logs");
    public static readonly Name Timings = Name.Of("timings");
    public static readonly Name SampleWeight = Name.Of("sample_weight");
    public static readonly Name Truncated = Name.Of("truncated");
    public static readonly Name Late = Name.Of("late");
    public static readonly Name Fields = Name.Of("fields");
    public static readonly Name Audit = Name.Of("audit");
    public static readonly Name Calls = Name.Of("calls");
    public static readonly Name Message = Name.Of("message");
    public static readonly Name Operation = Name.Of("operation");
    public static readonly Name Environment = Name.Of("environment");
    public static readonly Name Version = Name.Of("version");
    public static readonly Name Commit = Name.Of("commit");
    public static readonly Name Region = Name.Of("region");
    public static readonly Name TraceId = Name.Of("trace_id");
    public static readonly Name SpanId = Name.Of("span_id");
    public static readonly Name ParentSpanId = Name.Of("parent_span_id");
    public static readonly Name Http = Name.Of("http");
    public static readonly Name Method = Name.Of("method");
    public static readonly Name Path = Name.Of("path");
    public static readonly Name Route = Name.Of("route");
    public static readonly Name Status = Name.Of("status");
    public static readonly Name AtMs = Name.Of("at_ms");
    public static readonly Name ErrorName = Name.Of("name");
    public static readonly Name Code = Name.Of("code");
    public static readonly Name Why = Name.Of("why");
    public static readonly Name Fix = Name.Of("fix");
    public static readonly Name Link = Name.Of("link");
    public static readonly Name Data = Name.Of("data");
    public static readonly Name Stack = Name.Of("stack");
    public static readonly Name Cause = Name.Of("cause");
    public static readonly Name Errors = Name.Of("errors");
    public static readonly Name Internal = Name.Of("internal");
    public static readonly Name Value = Name.Of("value");
    public static readonly Name Key = Name.Of("key");
    public static readonly Name Issues = Name.Of("issues");
    public static readonly Name Stream = Name.Of("stream");
    public static readonly Name Err = Name.Of("err");
    public static readonly Name Exception = Name.Of("exception");
    public static readonly Name Action = Name.Of("action");
    public static readonly Name Actor = Name.Of("actor");
    public static readonly Name Target = Name.Of("target");
    public static readonly Name Changes = Name.Of("changes");
    public static readonly Name Reason = Name.Of("reason");
}
