using System.Collections.Concurrent;

namespace Wide;

/// <summary>Keeps the latest events in memory, at once, for tests.</summary>
/// <param name="capacity">How many it keeps.</param>
public sealed class MemoryDrain(int capacity = 10_000) : Drain("memory")
{
    private readonly ConcurrentQueue<WideEvent> _events = new();

    /// <summary>The events so far, oldest first.</summary>
    public IReadOnlyList<WideEvent> Events => [.. _events];

    /// <summary>Forgets them.</summary>
    public void Clear() => _events.Clear();

    /// <inheritdoc />
    protected override void Write(EncodedEvent encoded)
    {
        _events.Enqueue(encoded.ToEvent());
        if (_events.Count > capacity) _events.TryDequeue(out _);
        CountDelivered(1);
    }
}
