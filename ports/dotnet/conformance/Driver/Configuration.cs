using System.Text.Json;

namespace Wide.Conformance;

/// <summary>Turns the <c>config</c> of a scenario into options.</summary>
internal static class Configuration
{
    public static WideOptions ToOptions(JsonElement config)
    {
        var options = new WideOptions
        {
            Service = config.Text("service"),
            Environment = config.Text("environment"),
            Version = config.Text("version"),
            Commit = config.Text("commit"),
            Region = config.Text("region"),
            Level = config.Text("level") is { } level ? ToLevel(level) : null,
            Stacks = config.Member("stacks")?.GetBoolean() ?? true,
            Trace = config.Member("trace")?.GetBoolean(),
            Pretty = false,
            ExitHooks = false,
        };
        if (config.Member("limits") is { } limits) Read(limits, options.Limits);
        if (config.Member("redact") is { } redact) Read(redact, options.Redact);
        if (config.Member("sampling") is { } sampling) Read(sampling, options.Sampling);
        foreach (var enricher in config.Items("enrich")) options.Enrich.Add(ToEnricher(enricher));
        return options;
    }

    public static WideLevel ToLevel(string name) => Enum.Parse<WideLevel>(name, ignoreCase: true);

    private static void Read(JsonElement spec, LimitOptions limits)
    {
        limits.StringBytes = spec.Member("stringBytes")?.GetInt32() ?? limits.StringBytes;
        limits.Depth = spec.Member("depth")?.GetInt32() ?? limits.Depth;
        limits.Members = spec.Member("members")?.GetInt32() ?? limits.Members;
        limits.Logs = spec.Member("logs")?.GetInt32() ?? limits.Logs;
        limits.EventBytes = spec.Member("eventBytes")?.GetInt32() ?? limits.EventBytes;
    }

    private static void Read(JsonElement spec, RedactOptions redact)
    {
        redact.Enabled = spec.ValueKind != JsonValueKind.False;
        if (spec.ValueKind != JsonValueKind.Object) return;
        redact.Ip = spec.Member("ip")?.GetBoolean() ?? false;
        redact.Phone = spec.Member("phone")?.GetBoolean() ?? false;
        foreach (var key in spec.Items("keys")) redact.Keys.Add(key.GetString()!);
        foreach (var glob in spec.Items("paths")) redact.Paths.Add(glob.GetString()!);
        foreach (var glob in spec.Items("allow")) redact.Allow.Add(glob.GetString()!);
        foreach (var pattern in spec.Items("patterns")) redact.Patterns.Add(pattern.GetString()!);
    }

    private static void Read(JsonElement spec, SamplingOptions sampling)
    {
        sampling.Seed = spec.Member("seed")?.GetInt64() ?? 0;
        foreach (var rule in spec.Items("keep")) sampling.Keep.Add(ToRule(rule));
        if (spec.Member("rates") is not { } rates) return;
        foreach (var rate in rates.EnumerateObject()) sampling.Rates[ToLevel(rate.Name)] = rate.Value.GetDouble();
    }

    private static KeepRule ToRule(JsonElement rule)
    {
        if (rule.Member("throws") is not null) return new() { When = _ => throw new PlainError("broken on purpose") };
        if (rule.Text("where") is { } path)
        {
            return new() { When = finished => finished.GetString(path) == rule.Text("equals") };
        }
        return new()
        {
            Status = rule.Member("status")?.GetInt32(),
            DurationMs = rule.Member("durationMs")?.GetDouble(),
            Path = rule.Text("path"),
            Percentile = rule.Member("percentile")?.GetDouble(),
        };
    }

    private static Enricher ToEnricher(JsonElement enricher)
    {
        if (enricher.Member("throws") is not null) return _ => throw new PlainError("broken on purpose");
        if (enricher.Member("fields") is { } fields) return _ => new Values().Build(fields);
        var (path, name) = (enricher.Text("copy")!, enricher.Text("to")!);
        return finished =>
            (finished.GetString(path) ?? finished.GetNumber(path) ?? (object?)finished.GetBoolean(path)) is { } value
            ? new Dictionary<string, object> { [name] = value }
            : null;
    }
}
