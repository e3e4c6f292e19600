using Wide.Limit;
using JobHeaders = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace Wide;

/// <summary>
/// The process's own instance. With <c>using static Wide.WideLog;</c> its members read as they do in the other
/// languages.
/// </summary>
public static class WideLog
{
    // Shared by every instance that has been the process's own, so that each of several hosts finds its own events.
    private static readonly AsyncLocal<WideLogger?> Ambient = new();
    private static readonly Lock Gate = new();

    private static volatile WideInstance? s_latest;

    /// <summary>The instance that served before the first <see cref="InitLogger"/>, if one had to.</summary>
    private static WideInstance? s_implicit;

    /// <summary>Earlier instances that may still hold events.</summary>
    private static WideInstance[] s_replaced = [];

    /// <summary>Writes one event for each call.</summary>
    public static OneLineLog Log { get; } = new(null, []);

    /// <summary>
    /// The instance of the current event, else the latest from <see cref="InitLogger"/>, else a default one.
    /// </summary>
    public static WideInstance Instance
    {
        get
        {
            if ((Ambient.Value?.Instance ?? s_latest) is { } known) return known;
            lock (Gate) return s_latest ??= s_implicit = new WideInstance(new(), Ambient);
        }
    }

    /// <summary>For a snapshot that may be taken before the process is configured, as in a static field.</summary>
    internal static Limits LimitsSoFar => s_latest?.Limits ?? Limits.Widest with { Stacks = true };

    /// <summary>Configures the process. It is optional: environment variables and defaults serve without it.</summary>
    /// <exception cref="ArgumentException">An option is wrong. The message names it.</exception>
    public static WideInstance InitLogger(WideOptions? options = null)
    {
        lock (Gate)
        {
            var (earlier, latest) = (s_latest, new WideInstance(options ??= new(), Ambient));
            if (earlier is null) return s_latest = latest;
            if (earlier.Redactor.MasksMore && latest.Redactor.IsDefault)
            {
                latest.Warnings.Report("a new configuration masks less", "it leaves out the last one's Redact options");
            }
            if (earlier == s_implicit && !options.ExitHooks) earlier.Unhook();
            s_replaced = [.. s_replaced.Where(each => !each.IsIdle), earlier];
            return s_latest = latest;
        }
    }

    /// <inheritdoc cref="WideInstance.UseLogger" />
    public static WideLogger UseLogger() => Ambient.Value ?? Instance.UseLogger();

    /// <inheritdoc cref="WideInstance.CreateLogger" />
    public static WideLogger CreateLogger(object? fields = null, string? requestId = null) =>
        Instance.CreateLogger(fields, requestId);

    /// <inheritdoc cref="WideInstance.BeginJob" />
    public static CurrentScope BeginJob(string operation, string? requestId = null) =>
        Instance.BeginJob(operation, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, Action{WideLogger}, string?)" />
    public static void WithLogger(string operation, Action<WideLogger> work, string? requestId = null) =>
        Instance.WithLogger(operation, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, Action{WideLogger}, string?)" />
    public static T WithLogger<T>(string operation, Func<WideLogger, T> work, string? requestId = null) =>
        Instance.WithLogger(operation, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, Action{WideLogger}, string?)" />
    public static Task WithLogger(string operation, Func<WideLogger, Task> work, string? requestId = null) =>
        Instance.WithLogger(operation, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, Action{WideLogger}, string?)" />
    public static Task<T> WithLogger<T>(string operation, Func<WideLogger, Task<T>> work, string? requestId = null) =>
        Instance.WithLogger(operation, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public static void WithLogger(
        string operation, JobHeaders headers, Action<WideLogger> work, string? requestId = null) =>
        Instance.WithLogger(operation, headers, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public static T WithLogger<T>(
        string operation, JobHeaders headers, Func<WideLogger, T> work, string? requestId = null) =>
        Instance.WithLogger(operation, headers, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public static Task WithLogger(
        string operation, JobHeaders headers, Func<WideLogger, Task> work, string? requestId = null) =>
        Instance.WithLogger(operation, headers, work, requestId);

    /// <inheritdoc cref="WideInstance.WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public static Task<T> WithLogger<T>(
        string operation, JobHeaders headers, Func<WideLogger, Task<T>> work, string? requestId = null) =>
        Instance.WithLogger(operation, headers, work, requestId);

    /// <inheritdoc cref="WideInstance.FlushAsync" />
    /// <remarks>That includes the events of configurations that have been replaced.</remarks>
    public static Task FlushAsync(CancellationToken cancellationToken = default) =>
        Task.WhenAll(AllInstances().Select(each => each.FlushAsync(cancellationToken)));

    /// <inheritdoc cref="WideInstance.ShutdownAsync" />
    /// <remarks>That includes the events of configurations that have been replaced.</remarks>
    public static Task ShutdownAsync() => Task.WhenAll(AllInstances().Select(each => each.ShutdownAsync()));

    /// <inheritdoc cref="WideInstance.Stats" />
    public static WideStats Stats() => Instance.Stats();

    private static WideInstance[] AllInstances()
    {
        lock (Gate) return [.. s_replaced.Append(Instance).Append(s_latest!).Distinct()];
    }
}
