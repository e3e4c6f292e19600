using System.Text.Json;

namespace Wide.Conformance;

/// <summary>Carries out the operations of one scenario, on an instance of its own.</summary>
internal sealed class Scenario
{
    private readonly Dictionary<string, WideLogger> _loggers = [];
    private readonly Dictionary<string, WideCall> _calls = [];
    private readonly Values _values = new();
    private readonly Clock _clock;
    private string _id;

    /// <summary>Throws if the port refuses the configuration.</summary>
    public Scenario(JsonElement init)
    {
        (_id, _clock) = (init.Text("id")!, new Clock(init.GetProperty("now").GetDateTimeOffset()));
        var options = Configuration.ToOptions(init.GetProperty("config"));
        (options.Clock, options.NewId) = (_clock, () => _id);
        Wide = new WideInstance(options);
    }

    // Never disposed, since the end of a scenario leaves its open events unwritten.
    public WideInstance Wide { get; }

    public void Perform(JsonElement op)
    {
        object? Value(string name) => _values.Build(op.Member(name));
        WideLogger On() => op.Text("on") is var name && name == "current" ? Wide.UseLogger() : _loggers[name ?? "main"];
        WideLevel Level() => Configuration.ToLevel(op.Text("level") ?? "error");
        Action<WideLogger> Body(string name) => logger =>
        {
            _loggers[op.Text("as") ?? name] = logger;
            PerformAll(op);
        };

        Action perform = op.Text("op") switch
        {
            "advance" => () => _clock.Microseconds += (long)Math.Round(op.GetProperty("ms").GetDouble() * 1000),
            "id" => () => _id = op.Text("value")!,
            "let" => () => _values.Kept[op.Text("name")!] = Value("value"),
            "mutate" =>
                () => ((IDictionary<string, object?>)_values.Kept[op.Text("name")!]!)[op.Text("key")!] = Value("value"),
            "open" =>
                () => _loggers[op.Text("as") ?? "main"] = Wide.CreateLogger(Value("fields"), op.Text("request_id")),
            "job" when op.Member("headers")?.Deserialize<Dictionary<string, string>>() is { } headers =>
                () => Wide.WithLogger(op.Text("operation")!, headers, Body("main"), op.Text("request_id")),
            "job" => () => Wide.WithLogger(op.Text("operation")!, Body("main"), op.Text("request_id")),
            "fork" => () => On().Fork(op.Text("operation")!, Body("fork")),
            "set" when op.Text("path") is { } path => () => On().Set(path, Value("value")),
            "set" => () => On().Set(Value("fields")),
            "append" => () => On().Append(op.Text("path")!, Value("value")),
            "increment" => () => On().Increment(op.Text("path")!, (double?)Value("by") ?? 1),
            "time" => () => On().Time(op.Text("name")!, () => PerformAll(op)),
            "line" => () => On().Write(Level(), op.Text("message")!, Value("fields")),
            "error" when Level() == WideLevel.Fatal => () => On().Fatal(Value("error"), Value("fields")),
            "error" => () => On().Error(Value("error"), Value("fields")),
            "audit" when op.Text("on") == "log" => () => Wide.Log.Audit(ToEntry(op.GetProperty("entry"))),
            "audit" => () => On().Audit(ToEntry(op.GetProperty("entry"))),
            "setLevel" => () => On().SetLevel(Level()),
            "keep" => () => On().Keep(),
            "emit" => () => On().Emit(),
            "log" => () => op.Items("children").Aggregate(Wide.Log, (log, fields) => log.Child(_values.Build(fields)))
                .Write(Level(), op.Text("message"), Value("fields"), (Exception?)Value("error")),
            "request" => () => Request(op),
            "headers" => () => Driver.Report(JsonSerializer.SerializeToUtf8Bytes(On().OutgoingHeaders())),
            "problem" =>
                () => Driver.Report(new WideProblem((Exception)Value("error")!, op.Text("request_id")).Utf8Json.Span),
            "call" => () => _calls[op.Text("as") ?? "main"] = Wide.UseLogger().StartCall(DetailsOf(op)),
            "endCall" => () => _calls[op.Text("on") ?? "main"].End(new()
            {
                Status = op.Member("status")?.GetInt32(),
                Hits = op.Member("hits")?.GetInt32() ?? 0,
                Misses = op.Member("misses")?.GetInt32() ?? 0,
                Error = (Exception?)Value("error"),
            }),
            "shutdown" => () => Wide.ShutdownAsync().Wait(),
            var unknown => throw new InvalidDataException($"Unknown operation {unknown}"),
        };
        ThrownBy(op, perform);
    }

    private static CallDetails DetailsOf(JsonElement op)
    {
        if (op.Text("url") is { } url) return CallDetails.OfHttp(op.Text("method")!, new(url));
        return op.Text("sql") is { } sql
            ? CallDetails.OfSql(sql, Enum.Parse<SqlDialect>(op.Text("dialect")!, ignoreCase: true), op.Text("target"))
            : new(op.Text("kind")!, op.Text("name")!, op.Text("target"));
    }

    /// <summary>Catches the throw that an operation asks for, and no other.</summary>
    private static Exception? ThrownBy(JsonElement op, Action perform)
    {
        try
        {
            perform();
            return null;
        }
        catch (Exception error) when (op.Member("throw") is not null)
        {
            return error;
        }
    }

    private void Request(JsonElement op)
    {
        var headers = op.Member("headers");
        var ids = new IdHeaders(
            headers?.Text("x-request-id"), headers?.Text("x-correlation-id"), headers?.Text("traceparent"))
        {
            Tracestate = headers?.Text("tracestate"),
            Baggage = headers?.Text("baggage"),
        };
        var request = Wide.StartRequest(op.Text("method")!, op.Text("url")!, ids);
        _loggers[op.Text("as") ?? "main"] = request.Logger;
        using (request.Logger.MakeCurrent())
        {
            if (ThrownBy(op, () => PerformAll(op)) is { } error) request.Fail(error);
        }
        (request.Route, request.Status) = (op.Text("route"), op.Member("status")?.GetInt32());
        request.End(op.Member("aborted")?.GetBoolean() ?? false);
    }

    private void PerformAll(JsonElement op)
    {
        foreach (var each in op.Items("ops")) Perform(each);
        if (_values.Build(op.Member("throw")) is Exception error) throw error;
    }

    private AuditEntry ToEntry(JsonElement entry) => new(entry.Text("action") ?? "")
    {
        Outcome = Enum.Parse<AuditOutcome>(entry.Text("outcome") ?? "success", ignoreCase: true),
        Reason = entry.Text("reason"),
        Actor = _values.Build(entry.Member("actor")),
        Target = _values.Build(entry.Member("target")),
        Changes = _values.Build(entry.Member("changes")),
    };

    private sealed class Clock(DateTimeOffset start) : TimeProvider
    {
        public long Microseconds { get; set; }

        public override long TimestampFrequency => 1_000_000;

        public override long GetTimestamp() => Microseconds;

        public override DateTimeOffset GetUtcNow() => start.AddTicks(Microseconds * TimeSpan.TicksPerMicrosecond);
    }
}
