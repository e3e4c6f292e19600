using Wide.Accumulate;

namespace Wide.Finish;

/// <summary>
/// The timed events that have not ended, oldest first, linked through their loggers to allocate nothing.
/// </summary>
internal sealed class OpenEvents
{
    private Gate _gate;
    private WideLogger? _newest;

    public void Add(WideLogger logger)
    {
        using (_gate.Hold())
        {
            (logger.Older, _newest) = (_newest, logger);
            logger.Older?.Newer = logger;
        }
    }

    public void Remove(WideLogger logger)
    {
        using (_gate.Hold())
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
        using (_gate.Hold())
        {
            for (var logger = _newest; logger is not null; logger = logger.Older) loggers.Push(logger);
        }
        return loggers;
    }
}
