using Wide.Limit;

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
            lock (Gate) return s_latest ??= new WideInstance(new(), Ambient);
        }
    }

    /// <summary>For a snapshot that may be taken before the process is configured, as in a static field.</summary>
    internal static Limits LimitsSoFar => s_latest?.Limits ?? Limits.Widest with { Stacks = true };

    /// <summary>Configures the process. It is optional: environment variables and defaults serve without it.</summary>
    /// <exception cref="ArgumentException">An option is wrong. The message names it.</exception>
    public static WideInstance InitLogger(WideOptions? options = null)
    {
        lock (Gate) return s_latest = new WideInstance(options ?? new(), Ambient);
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

    /// <inheritdoc cref="WideInstance.FlushAsync" />
    public static Task FlushAsync(CancellationToken cancellationToken = default) =>
        Instance.FlushAsync(cancellationToken);

    /// <inheritdoc cref="WideInstance.ShutdownAsync" />
    public static Task ShutdownAsync() => Instance.ShutdownAsync();

    /// <inheritdoc cref="WideInstance.Stats" />
    public static WideStats Stats() => Instance.Stats();
}
