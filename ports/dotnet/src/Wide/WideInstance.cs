using Wide.Accumulate;
using Wide.Config;
using Wide.Drains;
using Wide.Finish;
using Wide.Host;
using Wide.Limit;
using Wide.Redact;
using Wide.Requests;
using Wide.Values;
using Wide.Watch;

namespace Wide;

/// <summary>
/// One configuration, with its own drains and its own current event. Make one for a test or a library; the process's
/// own is behind <see cref="WideLog"/>.
/// </summary>
public sealed partial class WideInstance : IDisposable, IAsyncDisposable
{
    private readonly Drain[] _drains;
    private readonly Func<string>? _newId;
    private readonly TimeSpan _exitTimeout;
    private readonly ExitHooks? _exitHooks;
    private readonly Watchers? _watchers;
    private readonly WideLogger _outside;

    /// <summary>Checks the options and opens the drains.</summary>
    /// <exception cref="ArgumentException">An option is wrong. The message names it.</exception>
    public WideInstance(WideOptions? options = null)
        : this(options ?? new(), new())
    {
    }

    internal WideInstance(WideOptions options, AsyncLocal<WideLogger?> ambient)
    {
        OptionChecks.Check(options);
        var (redactor, limits) = (Redactor = new Redactor(options.Redact), options.Limits);
        (Warnings, _newId, _exitTimeout) = (new Warnings(redactor), options.NewId, options.ExitTimeout);
        (Ambient, Traces) = (ambient, options.Trace ?? options.Calls);
        Clock = options.Clock is { } clock ? new GuardedClock(clock, Warnings) : TimeProvider.System;
        Identity = new Identity(options, Warnings);
        Limits = new Limits(
            limits.StringBytes, limits.Depth, limits.Members, limits.Logs, limits.EventBytes, options.Stacks);
        Requests = new RequestRules(options.Requests);
        Log = new OneLineLog(this, []);
        _outside = WideLogger.Outside(this);

        _drains = options.Drains.Count > 0 ? [.. options.Drains] : [new StdoutDrain()];
        var context = new DrainContext(
            Warnings, options.OnDropped, options.Pretty, Identity, Clock, options.ExitHooks);
        foreach (var drain in _drains) drain.Open(context);
        Pipeline = new Pipeline(options, Identity.Threshold, Limits, redactor, _drains, Warnings, ambient);
        if (options.ExitHooks) _exitHooks = new ExitHooks(Shutdown);
        if (options.Calls) _watchers = new Watchers(this, options);
    }

    /// <summary>Writes one event for each call.</summary>
    public OneLineLog Log { get; }

    internal AsyncLocal<WideLogger?> Ambient { get; }

    /// <summary>
    /// The current event's logger, unless another instance that shares the ambient one has opened it.
    /// </summary>
    internal WideLogger? OwnCurrentLogger => Ambient.Value is { } logger && logger.Instance == this ? logger : null;

    /// <summary>Whether each timed event is a span.</summary>
    internal bool Traces { get; }

    internal TimeProvider Clock { get; }

    internal Identity Identity { get; }

    internal Redactor Redactor { get; }

    internal Warnings Warnings { get; }

    internal Limits Limits { get; }

    internal RequestRules Requests { get; }

    internal Pipeline Pipeline { get; }

    internal OpenEvents OpenEvents { get; } = new();

    /// <summary>Whether a line or a one-line event at this level is written.</summary>
    public bool IsEnabled(WideLevel level) => level >= Identity.Threshold && level.IsWritable();

    /// <summary>
    /// Whether any member of a value, at any depth, is masked for its name. A bridge from another logging API asks this
    /// before it formats the value into a message, where the name would be lost.
    /// </summary>
    public bool HasSecretName(object? value)
    {
        using var snapshot = Snapshot.Begin(Limits);
        var fields = snapshot.Fields(value);
        var hasSecretName = Redactor.FindsSecretName(fields);
        fields.Release();
        return hasSecretName;
    }

    /// <summary>
    /// The current event's logger. Outside any event it still works: its writes become events of their own.
    /// </summary>
    public WideLogger UseLogger() => Ambient.Value ?? _outside;

    /// <summary>
    /// Opens an event, which <see cref="WideLogger.Emit"/> or <c>using</c> ends. It does not become current.
    /// </summary>
    /// <param name="fields">What it starts with.</param>
    /// <param name="requestId">The id of the request that caused it, such as one that a message carries.</param>
    public WideLogger CreateLogger(object? fields = null, string? requestId = null)
    {
        var logger = Open(Ambient.Value, null, requestId);
        logger.IsManual = true;
        if (fields is not null) logger.Set(fields);
        return logger;
    }

    /// <summary>
    /// Opens the event of a job, which is the current one until the scope is disposed, and ends then. A scope cannot
    /// see a throw: record it yourself, or use <c>WithLogger</c>.
    /// </summary>
    /// <param name="operation">The job's name.</param>
    /// <param name="requestId">The id of the request that caused it, such as one that a message carries.</param>
    public CurrentScope BeginJob(string operation, string? requestId = null) =>
        new(OpenJob(operation, requestId), endsEvent: true);

    /// <summary>Runs a job inside an event of its own. A throw is recorded and passed on.</summary>
    /// <param name="operation">The job's name.</param>
    /// <param name="work">The job.</param>
    /// <param name="requestId">The id of the request that caused it, such as one that a message carries.</param>
    public void WithLogger(string operation, Action<WideLogger> work, string? requestId = null) =>
        Jobs.Run(OpenJob(operation, requestId), work);

    /// <inheritdoc cref="WithLogger(string, Action{WideLogger}, string?)" />
    public T WithLogger<T>(string operation, Func<WideLogger, T> work, string? requestId = null) =>
        Jobs.Run(OpenJob(operation, requestId), work);

    /// <inheritdoc cref="WithLogger(string, Action{WideLogger}, string?)" />
    public Task WithLogger(string operation, Func<WideLogger, Task> work, string? requestId = null) =>
        Jobs.RunAsync(OpenJob(operation, requestId), work);

    /// <inheritdoc cref="WithLogger(string, Action{WideLogger}, string?)" />
    public Task<T> WithLogger<T>(string operation, Func<WideLogger, Task<T>> work, string? requestId = null) =>
        Jobs.RunAsync(OpenJob(operation, requestId), work);

    /// <summary>Opens the event of a request. <c>UseWide()</c> does this for ASP.NET Core.</summary>
    /// <param name="method">The request's method.</param>
    /// <param name="target">Its target or its URL, as the client sent it.</param>
    /// <param name="headers">The headers that decide its ids.</param>
    public WideRequest StartRequest(string method, string target, IdHeaders headers = default)
    {
        try
        {
            return new(this, method, target ?? "", headers);
        }
        catch (Exception fault)
        {
            Warnings.Report("a request's event could not be opened", fault);
            return new(this);
        }
    }

    /// <summary>Counts what was emitted, sampled out, delivered, retried and dropped.</summary>
    public WideStats Stats() => Pipeline.Stats();

    internal WideLogger Open(WideLogger? parent, string? operation, string? requestId)
    {
        if (!Ids.IsSane(requestId)) requestId = null;
        var inherited = parent?.Lineage;
        var lineage = inherited ?? NewLineage(requestId);
        // An event with no parent may have a tracer's span, which is then its own.
        if (Traces && (inherited is not null || lineage.Trace is null))
        {
            lineage = lineage with { Trace = TraceContext.Below(lineage.Trace) };
        }
        return WideLogger.Open(
            this, Draft.Open(this, lineage with { RequestId = requestId ?? lineage.RequestId }, operation));
    }

    internal Lineage NewLineage(string? requestId = null) =>
        new(requestId ?? NewId(), Identity.Service, TraceContext.FromActivity());

    internal string NewId()
    {
        if (_newId is null) return Ids.NewUuid();
        try
        {
            var id = _newId();
            if (Ids.IsSane(id)) return id;
            Warnings.Report("NewId gave an id that is not sane, so a random one is used", id ?? "null");
        }
        catch (Exception fault)
        {
            Warnings.Report("NewId threw, so a random id is used", fault);
        }
        return Ids.NewUuid();
    }

    internal double MillisecondsSince(long timestamp) => MillisecondsBetween(timestamp, Clock.GetTimestamp());

    internal double MillisecondsBetween(long start, long end) =>
        Math.Max((end - start) * 1000.0 / Clock.TimestampFrequency, 0);

    private WideLogger OpenJob(string operation, string? requestId) => Open(Ambient.Value, operation ?? "", requestId);
}
