namespace Wide;

/// <summary>Options by path. In a glob, <c>*</c> is part of one step and <c>**</c> any number of steps.</summary>
public sealed class RequestOptions
{
    /// <summary>If there are any, only paths that match one of these globs get an event.</summary>
    public IList<string> Include { get; } = [];

    /// <summary>Paths that match one of these globs get none. Their logger is still safe to call.</summary>
    public IList<string> Exclude { get; } = [];

    /// <summary>What the events of some paths get. The first that matches counts.</summary>
    public IList<RouteRule> Routes { get; } = [];
}

/// <summary>What the events of some paths get.</summary>
/// <param name="Path">The glob of those paths.</param>
public sealed record RouteRule(string Path)
{
    /// <summary>The service that they belong to, instead of the configured one.</summary>
    public string? Service { get; init; }

    /// <summary>Fields that each starts with.</summary>
    public object? Fields { get; init; }
}
