using System.Reflection;
using Wide.Host;

namespace Wide.Config;

/// <summary>What describes the process and its threshold: the options, else the environment (SPEC 13).</summary>
internal sealed class Identity(WideOptions options, Warnings warnings)
{
    public string Service { get; } = options.Service
        ?? Variable("WIDE_SERVICE", "OTEL_SERVICE_NAME", "SERVICE_NAME", "K_SERVICE", "FLY_APP_NAME", "AWS_LAMBDA_FUNCTION_NAME")
        ?? Assembly.GetEntryAssembly()?.GetName().Name
        ?? "app";

    public string? Environment { get; } = Given(options.Environment)
        ?? Variable("WIDE_ENVIRONMENT", "APP_ENV", "ASPNETCORE_ENVIRONMENT", "DOTNET_ENVIRONMENT");

    public string? Version { get; } = Given(options.Version)
        ?? Variable("WIDE_VERSION", "SERVICE_VERSION", "APP_VERSION")
        ?? AssemblyVersion();

    public string? Commit { get; } = Given(options.Commit)
        ?? Variable("WIDE_COMMIT", "GIT_COMMIT", "COMMIT_SHA", "GITHUB_SHA", "VERCEL_GIT_COMMIT_SHA");

    public string? Region { get; } = Given(options.Region)
        ?? Variable("WIDE_REGION", "AWS_REGION", "FLY_REGION", "VERCEL_REGION", "DENO_REGION");

    public WideLevel Threshold { get; } = options.Level ?? LevelFromEnvironment(warnings);

    /// <summary>The first of these environment variables that is not empty.</summary>
    public static string? Variable(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (Given(System.Environment.GetEnvironmentVariable(name)) is { } value) return value;
        }
        return null;
    }

    private static string? Given(string? text) => string.IsNullOrEmpty(text) ? null : text;

    // The SDK gives 1.0.0 to every project that states no version, so that one says nothing.
    private static string? AssemblyVersion() =>
        Assembly.GetEntryAssembly()?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion
            .Split('+')[0] is not (null or "1.0.0") and var version ? version : null;

    private static WideLevel LevelFromEnvironment(Warnings warnings)
    {
        if (Variable("WIDE_LEVEL") is { } own)
        {
            OptionChecks.Require(Parse(own) is not null, "WIDE_LEVEL", "trace, debug, info, warn, error, fatal or silent", own);
        }
        if (Variable("WIDE_LEVEL", "LOG_LEVEL") is not { } name) return WideLevel.Info;
        if (Parse(name) is { } level) return level;
        warnings.Report("LOG_LEVEL is not a level, and is ignored", name);
        return WideLevel.Info;
    }

    private static WideLevel? Parse(string name) => name.ToLowerInvariant() switch
    {
        "trace" => WideLevel.Trace,
        "debug" or "verbose" => WideLevel.Debug,
        "info" or "notice" or "information" => WideLevel.Info,
        "warn" or "warning" => WideLevel.Warn,
        "error" => WideLevel.Error,
        "fatal" or "critical" => WideLevel.Fatal,
        "silent" or "off" or "none" => WideLevel.Silent,
        _ => null,
    };
}
