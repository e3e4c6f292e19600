namespace Wide;

/// <summary>A running timer. Dispose of it once, to add its time to the event.</summary>
public readonly struct TimingScope : IDisposable
{
    private readonly WideLogger? _logger;
    private readonly string _name;
    private readonly long _startedAt;

    internal TimingScope(WideLogger logger, string name, long startedAt) =>
        (_logger, _name, _startedAt) = (logger, name, startedAt);

    /// <summary>Stops the timer.</summary>
    public void Dispose() => _logger?.AddTiming(_name, _startedAt);
}

/// <summary>The stretch of code in which an event is the current one.</summary>
public readonly struct CurrentScope : IDisposable
{
    private readonly WideLogger? _outer;
    private readonly bool _endsEvent;

    internal CurrentScope(WideLogger logger, bool endsEvent)
    {
        (Logger, _outer, _endsEvent) = (logger, logger.Instance.Ambient.Value, endsEvent);
        logger.Instance.Ambient.Value = logger;
    }

    /// <summary>The event's logger.</summary>
    public WideLogger Logger { get; }

    /// <summary>
    /// Makes the event that was current before current again. The scope of a job also ends its event.
    /// </summary>
    public void Dispose()
    {
        Logger?.Instance.Ambient.Value = _outer;
        if (_endsEvent) Logger?.Emit();
    }
}
