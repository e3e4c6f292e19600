namespace Wide;

/// <summary>Which events are kept. Errors, interrupted work, audit entries and <c>Keep()</c> always are.</summary>
public sealed class SamplingOptions
{
    /// <summary>The fraction of requests that is kept at each level, from 0 to 1. It is 1 unless given.</summary>
    public IDictionary<WideLevel, double> Rates { get; } = new Dictionary<WideLevel, double>();

    /// <summary>An event that matches any of these is kept, whatever the rate.</summary>
    public IList<KeepRule> Keep { get; } = [];

    /// <summary>From 0 to 2³² − 1. Services with the same seed keep the same requests, in every language.</summary>
    public long Seed { get; set; }
}

/// <summary>Matches an event when all of its conditions do. It must have at least one.</summary>
public sealed record KeepRule
{
    /// <summary>The status is at least this.</summary>
    public int? Status { get; init; }

    /// <summary>The work took at least this many milliseconds.</summary>
    public double? DurationMs { get; init; }

    /// <summary>The request's path matches this glob, such as <c>/admin/**</c>.</summary>
    public string? Path { get; init; }

    /// <summary>The request was slower than this percentage of the last thousand.</summary>
    public double? Percentile { get; init; }

    /// <summary>This holds for the enriched, unredacted event. If it throws, the event is kept.</summary>
    public Func<FinishedEvent, bool>? When { get; init; }
}
