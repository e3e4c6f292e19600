using Wide.Values;

namespace Wide;

/// <summary>How an audited action ended.</summary>
public enum AuditOutcome
{
    /// <summary>It was done.</summary>
    Success,
    /// <summary>It was tried, and failed.</summary>
    Failure,
    /// <summary>It was not allowed.</summary>
    Denied,
}

/// <summary>
/// A record of who did what to what. An event with one is written whatever the level and the sampling.
/// </summary>
/// <param name="Action">What was done, such as <c>invoice.refund</c>.</param>
public sealed record AuditEntry(string Action)
{
    /// <summary>How it ended: in success, unless given.</summary>
    public AuditOutcome Outcome { get; init; }

    /// <summary>Who did it.</summary>
    public object? Actor { get; init; }

    /// <summary>What it was done to.</summary>
    public object? Target { get; init; }

    /// <summary>What changed.</summary>
    public object? Changes { get; init; }

    /// <summary>Why it was done, or refused.</summary>
    public string? Reason { get; init; }

    /// <summary>Whatever else there is to say.</summary>
    public object? Fields { get; init; }

    /// <summary>Converts an entry (SPEC 6.4).</summary>
    internal static Node Convert(AuditEntry? entry, Snapshot snapshot, DateTimeOffset now)
    {
        const int MemberDepth = 3;
        entry ??= new("");
        var node = Node.Object()
            .Add(Names.Timestamp, Node.Of(now))
            .Add(Names.Action, snapshot.TextIfAny(entry.Action) ?? Node.Of("unknown"))
            .Add(Names.Outcome, Node.Of(entry.Outcome switch
            {
                AuditOutcome.Success => "success",
                AuditOutcome.Denied => "denied",
                _ => "failure",
            }))
            .Add(Names.Reason, snapshot.TextIfAny(entry.Reason))
            .Add(Names.Actor, snapshot.ValueIfAny(entry.Actor, MemberDepth))
            .Add(Names.Target, snapshot.ValueIfAny(entry.Target, MemberDepth))
            .Add(Names.Changes, snapshot.ValueIfAny(entry.Changes, MemberDepth));
        var fields = snapshot.Fields(entry.Fields, MemberDepth);
        if (!Enum.IsDefined(entry.Outcome)) fields.Put(Names.Outcome, Node.Of((int)entry.Outcome));
        return node.Add(Names.Fields, fields.Count > 0 ? fields : null);
    }
}
