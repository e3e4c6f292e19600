namespace Wide;

/// <summary>Gives fields to add to a finished event, or null. One that throws is reported and skipped.</summary>
/// <param name="finished">The event, unredacted, with what earlier enrichers have added.</param>
public delegate object? Enricher(FinishedEvent finished);

/// <summary>How events are made and where they go. Every option has a default, and is read once, at start-up.</summary>
public sealed class WideOptions
{
    /// <summary>
    /// This service's name. From <c>WIDE_SERVICE</c> and its kin by default, else the entry assembly's.
    /// </summary>
    public string? Service { get; set; }

    /// <summary>
    /// Where it runs. From <c>WIDE_ENVIRONMENT</c>, <c>APP_ENV</c> or .NET's own variables by default.
    /// </summary>
    public string? Environment { get; set; }

    /// <summary>The host's name for its environment, which counts in place of .NET's own variables.</summary>
    public string? HostEnvironment { get; set; }

    /// <summary>Its version. From <c>WIDE_VERSION</c> and its kin by default, else the entry assembly's.</summary>
    public string? Version { get; set; }

    /// <summary>The revision that it was built from. From <c>WIDE_COMMIT</c> and its kin by default.</summary>
    public string? Commit { get; set; }

    /// <summary>Its region. From <c>WIDE_REGION</c> and its kin by default.</summary>
    public string? Region { get; set; }

    /// <summary>
    /// The lowest level that is written. From <c>WIDE_LEVEL</c> or <c>LOG_LEVEL</c> by default, else info.
    /// </summary>
    public WideLevel? Level { get; set; }

    /// <summary>Whether standard output gets a readable tree. By default a terminal does, outside production.</summary>
    public bool? Pretty { get; set; }

    /// <summary>
    /// Whether each event records what it waits for through <see cref="HttpClient"/>, Npgsql and EF Core, and passes
    /// its ids on in HTTP requests. It is off by default, and also turns <see cref="Trace"/> on.
    /// </summary>
    public bool Calls { get; set; }

    /// <summary>
    /// Whether each request, job and fork is a span. One that was given no <c>traceparent</c> then starts a trace. It
    /// follows <see cref="Calls"/> by default.
    /// </summary>
    public bool? Trace { get; set; }

    /// <summary>Whether <see cref="Calls"/> adds the event's ids to HTTP requests. It does by default.</summary>
    public bool Propagate { get; set; } = true;

    /// <summary>
    /// If there are any, only the hosts that match one of these globs get those ids, such as <c>payments:8080</c> or
    /// <c>**.internal</c>.
    /// </summary>
    public IList<string> PropagateTo { get; } = [];

    /// <summary>Which events are kept. All, by default.</summary>
    public SamplingOptions Sampling { get; } = new();

    /// <summary>What is masked besides the built-in secrets.</summary>
    public RedactOptions Redact { get; } = new();

    /// <summary>How large an event may be.</summary>
    public LimitOptions Limits { get; } = new();

    /// <summary>Which requests get an event, and what it starts with.</summary>
    public RequestOptions Requests { get; } = new();

    /// <summary>Whether errors are logged with their stacks. They are by default.</summary>
    public bool Stacks { get; set; } = true;

    /// <summary>Add fields to every event, before sampling and redaction.</summary>
    public IList<Enricher> Enrich { get; } = [];

    /// <summary>Every place that events go to. If there is none, they go to a <see cref="StdoutDrain"/>.</summary>
    public IList<Drain> Drains { get; } = [];

    /// <summary>Told of events that a drain could not deliver.</summary>
    public Action<DroppedEvents>? OnDropped { get; set; }

    /// <summary>
    /// Whether to write open events and flush the drains when the process exits, crashes or is told to stop. On by
    /// default. When off, nothing listens to the process, and each line goes to its stream at once.
    /// </summary>
    public bool ExitHooks { get; set; } = true;

    /// <summary>How long an ending process or host waits for the drains. Two seconds by default.</summary>
    public TimeSpan ExitTimeout { get; set; } = TimeSpan.FromSeconds(2);

    /// <summary>Where the times in events come from, for tests.</summary>
    public TimeProvider? Clock { get; set; }

    /// <summary>Makes request ids, of up to 128 of <c>A-Za-z0-9_.:/+=-</c>. Random UUIDs by default.</summary>
    public Func<string>? NewId { get; set; }
}
