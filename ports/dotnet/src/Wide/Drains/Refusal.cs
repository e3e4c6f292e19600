namespace Wide;

/// <summary>Why a batch did not arrive, and what may help. If nothing may, it is dropped.</summary>
/// <param name="Reason">Why, in words that hold no credential.</param>
public sealed record Refusal(string Reason)
{
    /// <summary>Sending it again may help.</summary>
    public bool Retry { get; init; }

    /// <summary>The least time to wait before that.</summary>
    public TimeSpan? Wait { get; init; }

    /// <summary>Sending it in halves may help: it is too large, or one event spoils it.</summary>
    public bool Split { get; init; }

    /// <summary>Only this many of its events were refused. The others have arrived.</summary>
    public int? Only { get; init; }
}
