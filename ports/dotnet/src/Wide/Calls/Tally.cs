namespace Wide.Calls;

/// <summary>A call that has started, as the so-manieth of its event.</summary>
internal sealed class OpenCall(Func<CallDetails> describe, long order, double startedAt)
{
    public long Order => order;

    public double StartedAt => startedAt;

    public CallDetails Describe()
    {
        var (kind, name, target) = describe();
        return new(kind ?? "", Shortened.Of(name ?? ""), string.IsNullOrEmpty(target) ? null : Shortened.Of(target));
    }
}

/// <summary>The sums of some calls: those of one kind, or those of one step.</summary>
internal class Tally
{
    /// <summary>The one that started first. Calls are counted as they end, which may be in any order.</summary>
    public (long Order, double At) First { get; private set; } = (long.MaxValue, 0);

    public long Count { get; private set; }

    public long Errors { get; private set; }

    public long Unfinished { get; set; }

    public double Ms { get; private set; }

    public void Add(OpenCall call, double endedAt, bool hasFailed)
    {
        if (call.Order < First.Order) First = (call.Order, call.StartedAt);
        (Count, Errors, Ms) = (Count + 1, Errors + (hasFailed ? 1 : 0), Ms + (endedAt - call.StartedAt));
    }
}

/// <summary>The calls of one kind.</summary>
internal sealed class Totals(string kind) : Tally
{
    public string Kind => kind;

    public long MostRepeated { get; set; }

    public long Hits { get; set; }

    public long Misses { get; set; }
}

/// <summary>The calls that share a kind, a name and a target.</summary>
internal sealed class Step(CallDetails details, Totals totals) : Tally
{
    public CallDetails Details => details;

    public Totals Totals => totals;

    /// <summary>That of the latest call that failed with one, or else of the latest that had one.</summary>
    public int Status { get; set; }
}
