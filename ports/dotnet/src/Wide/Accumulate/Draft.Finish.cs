using Wide.Values;

namespace Wide.Accumulate;

/// <summary>What ended timed work.</summary>
internal enum Ending
{
    Completed,
    Aborted,
    Interrupted,
}

// Finishing: the level, the outcome and the members that every event has (SPEC 7.2).
internal sealed partial class Draft
{
    /// <summary>Finishes an event that is not timed, at the level that it has.</summary>
    public void Finish() => Root.Prepend(Header().Add(Names.Late, IsLate ? Node.Of(true) : null));

    /// <summary>Finishes a timed event.</summary>
    public void Finish(Ending ending)
    {
        var http = Root[Names.Http];
        if (http is not null) Request?.Describe(http);
        var status = http?[Names.Status]?.Number;
        if (status >= 500) Raise(WideLevel.Error);
        if (status >= 400 || ending != Ending.Completed) Raise(WideLevel.Warn);
        Level = ChosenLevel ?? Level;
        IsKept |= ending == Ending.Interrupted;

        var outcome = ending switch
        {
            Ending.Interrupted => "interrupted",
            Ending.Aborted => "aborted",
            _ => HasError || status >= 500 ? "error" : "ok",
        };
        var elapsed = ElapsedMs;
        if (_calls is not null) SetCalls(_calls.Finish(elapsed, _standing.Error as Exception));
        Root.Prepend(Header().Add(Names.DurationMs, Node.Of(Round(elapsed))).Add(Names.Outcome, Node.Of(outcome)));
    }

    /// <summary>Rounds a time as SPEC 2.3 says.</summary>
    public static double Round(double milliseconds) => Math.Floor((milliseconds * 100) + 0.5) / 100;

    private void SetCalls(Node summary)
    {
        if (Root[Names.Calls] is { Kind: not Kind.Object } own)
        {
            Root.Ensure(Names.Fields).Merge(Names.Calls, own.Copy());
        }
        Root.Merge(Names.Calls, summary);
    }

    private Node Header()
    {
        if (Root[Names.Timings] is { } timings)
        {
            foreach (var timing in timings) timing.Number = Round(timing.Number);
        }
        return Node.Object()
            .Add(Names.Format, Node.Of(1))
            .Add(Names.Timestamp, Node.Of(_openedAt))
            .Add(Names.Level, Node.Of(Level.Spelling()))
            .Add(Names.Service, Node.Of(_origin.Service))
            .Add(Names.RequestId, Node.Of(_origin.RequestId));
    }
}
