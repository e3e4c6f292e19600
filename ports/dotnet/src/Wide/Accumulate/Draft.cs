using Wide.Calls;
using Wide.Limit;
using Wide.Requests;
using Wide.Values;

namespace Wide.Accumulate;

/// <summary>
/// An event while it is written to. Drafts are pooled, and only one logger or one call ever holds one.
/// </summary>
internal sealed partial class Draft
{
    [ThreadStatic]
    private static Draft? t_idle;

    private WideInstance _wide = null!;
    private Lineage _origin;
    private CallLog? _calls;
    private DateTimeOffset _openedAt;
    private long _startedAt, _weight, _shedAt;

    public Node Root { get; private set; } = null!;

    /// <summary>The request that this is the event of, if any.</summary>
    public WideRequest? Request { get; set; }

    /// <summary>The highest level that a line or an error has asked for.</summary>
    public WideLevel Level { get; set; }

    /// <summary>The level that <c>SetLevel</c> has asked for.</summary>
    public WideLevel? ChosenLevel { get; set; }

    public bool IsKept { get; set; }

    public bool IsLate { get; set; }

    public CallLog Calls => _calls ??= new();

    public string RequestId => _origin.RequestId;

    /// <summary>What this event hands on, as it stands now.</summary>
    public Lineage Lineage
    {
        get
        {
            string? traceId = null, spanId = null, parentSpanId = null, operation = null;
            foreach (var member in Root)
            {
                if (member.Name.InEvent is not (Role.Id or Role.Text)) continue;
                if (member.Name.Equals(Names.TraceId)) traceId = member.AsString;
                else if (member.Name.Equals(Names.SpanId)) spanId = member.AsString;
                else if (member.Name.Equals(Names.ParentSpanId)) parentSpanId = member.AsString;
                else if (member.Name.Equals(Names.Operation)) operation = member.AsString;
            }
            var trace = _origin.Trace;
            if ((traceId, spanId, parentSpanId) != (trace?.TraceId, trace?.SpanId, trace?.ParentSpanId))
            {
                trace = new TraceContext(traceId, spanId, parentSpanId, trace?.Flags ?? 0);
            }
            return _origin with { Trace = trace, Operation = operation };
        }
    }

    private Limits Limits => _wide.Limits;

    private double ElapsedMs => _wide.MillisecondsSince(_startedAt);

    public static Draft Open(WideInstance wide, Lineage origin, string? operation = null)
    {
        var draft = t_idle ?? new Draft();
        t_idle = null;
        (draft._wide, draft._origin, draft._shedAt) = (wide, origin, wide.Limits.Budget);
        (draft._openedAt, draft._startedAt) = (wide.Clock.GetUtcNow(), wide.Clock.GetTimestamp());
        draft.Level = WideLevel.Info;

        var root = draft.Root = Node.Object();
        if (operation is not null) root.Add(Names.Operation, Node.Of(operation));
        foreach (var (name, text) in wide.Identity.Deployment) root.Add(name, Node.Of(text));
        if (origin.Trace is { } trace)
        {
            static Node? Id(string? id) => id is null ? null : Node.Of(id);
            root.Add(Names.TraceId, Id(trace.TraceId))
                .Add(Names.SpanId, Id(trace.SpanId))
                .Add(Names.ParentSpanId, Id(trace.ParentSpanId));
        }
        return draft;
    }

    public double MillisecondsAt(long timestamp) => _wide.MillisecondsBetween(_startedAt, timestamp);

    /// <summary>Counts what a call has added, and sheds values once they are too many (SPEC 12.5).</summary>
    public void Charge(long weight)
    {
        if ((_weight += weight) <= _shedAt) return;
        _weight = Shedding.Shed(Root, Limits);
        // Audit entries are never shed, and weighing them again at each call would be slow.
        _shedAt = Math.Max(Limits.Budget, _weight * 2);
    }

    /// <summary>Gives the draft and its nodes back to their pools.</summary>
    public void Release()
    {
        Root.Release();
        (Root, _wide, _origin, _weight, _calls) = (null!, null!, default, 0, null);
        (Request, ChosenLevel, IsKept, IsLate) = (null, null, false, false);
        (_standing, _latestError, _hasEnded) = (default, null, false);
        t_idle = this;
    }
}
