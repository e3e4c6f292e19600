namespace Wide.Finish;

/// <summary>The timed events that have not ended, oldest first, linked through their loggers to allocate nothing.</summary>
internal sealed class OpenEvents
{
    private readonly Lock _gate = new();
    private WideLogger? _newest;

    public void Add(WideLogger logger)
    {
        lock (_gate)
        {
            (logger.Older, _newest) = (_newest, logger);
            logger.Older?.Newer = logger;
        }
    }

    public void Remove(WideLogger logger)
    {
        lock (_gate)
        {
            logger.Older?.Newer = logger.Newer;
            logger.Newer?.Older = logger.Older;
            if (_newest == logger) _newest = logger.Older;
            (logger.Older, logger.Newer) = (null, null);
        }
    }

    public Stack<WideLogger> OldestFirst()
    {
        var loggers = new Stack<WideLogger>();
        lock (_gate)
        {
            for (var logger = _newest; logger is not null; logger = logger.Older) loggers.Push(logger);
        }
        return loggers;
    }
}
