namespace Wide;

/// <summary>What has become of an instance's events.</summary>
/// <param name="Kept">Events that passed sampling, and were offered to the drains.</param>
/// <param name="SampledOut">Events that sampling did not keep.</param>
/// <param name="Drains">What each drain did with those that it took.</param>
public sealed record WideStats(long Kept, long SampledOut, IReadOnlyList<DrainStats> Drains)
{
    /// <summary>The sum of <see cref="DrainStats.Emitted" /> over the drains.</summary>
    public long Emitted => Drains.Sum(drain => drain.Emitted);

    /// <summary>The sum of <see cref="DrainStats.Delivered" /> over the drains.</summary>
    public long Delivered => Drains.Sum(drain => drain.Delivered);

    /// <summary>The sum of <see cref="DrainStats.Queued" /> over the drains.</summary>
    public long Queued => Drains.Sum(drain => drain.Queued);

    /// <summary>The sum of <see cref="DrainStats.Dropped" /> over the drains.</summary>
    public long Dropped => Drains.Sum(drain => drain.Dropped);

    /// <summary>The sum of <see cref="DrainStats.Retried" /> over the drains.</summary>
    public long Retried => Drains.Sum(drain => drain.Retried);
}

/// <summary>What has become of the events that one drain took.</summary>
/// <param name="Name">The drain's name.</param>
/// <param name="Emitted">Events that it took.</param>
/// <param name="Delivered">Those that have arrived.</param>
/// <param name="Dropped">Those that were given up on.</param>
/// <param name="Retried">Events that were sent again, counted each time.</param>
public sealed record DrainStats(string Name, long Emitted, long Delivered, long Dropped, long Retried)
{
    /// <summary>Events that are waiting, or on their way.</summary>
    public long Queued => Emitted - Delivered - Dropped;
}

/// <summary>Events that a drain has given up on.</summary>
/// <param name="Drain">The drain's name.</param>
/// <param name="Reason">Why, in words.</param>
/// <param name="Count">How many.</param>
/// <param name="Events">The events. Empty when only their count is known.</param>
public sealed record DroppedEvents(string Drain, string Reason, int Count, IReadOnlyList<WideEvent> Events);
