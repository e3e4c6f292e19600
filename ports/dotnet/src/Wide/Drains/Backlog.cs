namespace Wide.Drains;

/// <summary>
/// Events that wait to be sent, in order. When it is full, the oldest of the least important give way.
/// </summary>
internal sealed class Backlog
{
    private const int AuditImportance = (int)WideLevel.Fatal + 1;

    private readonly Queue<Entry>[] _byImportance =
        [.. Enumerable.Range(0, AuditImportance + 1).Select(_ => new Queue<Entry>())];

    public int Count { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>How many events have ever been added. Each has its count as its number.</summary>
    public long Added { get; private set; }

    /// <summary>The oldest that waits.</summary>
    public Entry? Oldest => QueueOfOldest()?.Peek();

    /// <summary>Adds an event, and gives those that had to go for it, if any.</summary>
    public List<WideEvent>? Add(WideEvent written, long mostBytes)
    {
        if (written.Utf8Json.Length > mostBytes) return [written];
        _byImportance[written.HasAudit ? AuditImportance : (int)written.Level].Enqueue(
            new(written, ++Added, Environment.TickCount64));
        Count++;
        Bytes += written.Utf8Json.Length;

        List<WideEvent>? evicted = null;
        while (Bytes > mostBytes) (evicted ??= []).Add(Remove(Array.Find(_byImportance, queue => queue.Count > 0)!));
        return evicted;
    }

    /// <summary>Takes the oldest events: at least one if there is any, and then as many as fit.</summary>
    public WideEvent[] Take(int mostEvents, long mostBytes)
    {
        var batch = new List<WideEvent>();
        while (batch.Count < mostEvents && QueueOfOldest() is { } queue)
        {
            if ((mostBytes -= queue.Peek().Event.Utf8Json.Length) < 0 && batch.Count > 0) break;
            batch.Add(Remove(queue));
        }
        return [.. batch];
    }

    private WideEvent Remove(Queue<Entry> queue)
    {
        var written = queue.Dequeue().Event;
        Count--;
        Bytes -= written.Utf8Json.Length;
        return written;
    }

    private Queue<Entry>? QueueOfOldest()
    {
        Queue<Entry>? oldest = null;
        foreach (var queue in _byImportance)
        {
            if (queue.Count > 0 && (oldest is null || queue.Peek().Number < oldest.Peek().Number)) oldest = queue;
        }
        return oldest;
    }

    public readonly record struct Entry(WideEvent Event, long Number, long AddedAtMs);
}
