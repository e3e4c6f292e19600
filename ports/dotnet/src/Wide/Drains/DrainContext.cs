using Wide.Config;
using Wide.Host;

namespace Wide.Drains;

/// <summary>What a drain knows of its instance.</summary>
internal sealed record DrainContext(
    Warnings Warnings,
    Action<DroppedEvents>? OnDropped,
    bool? Pretty,
    Identity Identity,
    TimeProvider Clock,
    bool MayBuffer)
{
    /// <summary>False when the process may end without notice, so that no line should be held back.</summary>
    public bool MayBuffer { get; set; } = MayBuffer;
}
