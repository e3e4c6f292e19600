using Wide.Accumulate;
using Wide.Values;

namespace Wide;

/// <summary>
/// Writes to one event. No method throws, changes its arguments or waits for the network, each takes a snapshot of
/// what it is given, and any thread may call any. A write after the event has ended becomes an event of its own,
/// marked <c>late</c>.
/// </summary>
public sealed partial class WideLogger : IDisposable
{
    private Gate _gate;
    private readonly bool _isDiscarding;

    // A logger is never pooled. It lets go of its pooled draft under the gate, and so cannot reach the next event.
    private Draft? _draft;

    // What is left once the draft has gone. It is empty in the logger that serves outside any event.
    private Lineage _lineage;

    private WideLogger(WideInstance wide, Draft? draft, Lineage lineage, bool isDiscarding) =>
        (Instance, _draft, _lineage, _isDiscarding) = (wide, draft, lineage, isDiscarding);

    /// <summary>The id that every event of this request or job shares, or null outside any event.</summary>
    public string? RequestId => _lineage.RequestId;

    /// <summary>
    /// The request whose event this is, while that is open. It serves the integrations of frameworks.
    /// </summary>
    public WideRequest? Request
    {
        get
        {
            using (_gate.Hold()) return _draft?.Request;
        }
    }

    internal WideInstance Instance { get; }

    internal bool IsManual { get; set; }

    internal WideLogger? Older { get; set; }

    internal WideLogger? Newer { get; set; }

    /// <summary>What the events that follow from this one take from it, or null outside any event.</summary>
    internal Lineage? Lineage
    {
        get
        {
            using (_gate.Hold()) return _draft?.Lineage ?? (RequestId is null ? null : _lineage);
        }
    }

    /// <summary>Decides the event's level, whatever its lines, errors and status say.</summary>
    public void SetLevel(WideLevel level)
    {
        if (!level.IsWritable()) return;
        using (_gate.Hold()) _draft?.ChosenLevel = level;
    }

    /// <summary>Keeps the event, whatever the sampling rate.</summary>
    public void Keep()
    {
        using (_gate.Hold()) _draft?.IsKept = true;
    }

    /// <summary>Ends the event and writes it. Only the first call counts.</summary>
    public void Emit() => Finish(Ending.Completed);

    /// <summary>
    /// Ends an event that <c>CreateLogger</c> opened, so that <c>using</c> works. That of a request or a job stays
    /// open, since a scope of dependency injection disposes of the logger that it was lent.
    /// </summary>
    public void Dispose()
    {
        if (IsManual) Emit();
    }

    /// <summary>
    /// Makes this event the current one, for the code that runs or starts until the result is disposed.
    /// </summary>
    public CurrentScope MakeCurrent() => new(this, endsEvent: false);

    /// <summary>The headers that pass this event's request id, trace and baggage on to another service.</summary>
    public IReadOnlyDictionary<string, string> OutgoingHeaders()
    {
        var headers = new Dictionary<string, string>(2);
        if (Lineage is not { } lineage) return headers;
        headers[WideRequest.IdHeader] = lineage.RequestId;
        if (lineage.Trace?.ToHeader() is { } traceparent)
        {
            headers["traceparent"] = traceparent;
            if (lineage.Carried is { Tracestate: { } state } carried && carried.TraceId == lineage.Trace.TraceId)
            {
                headers["tracestate"] = state;
            }
        }
        if (lineage.Carried?.Baggage is { } baggage) headers["baggage"] = baggage;
        return headers;
    }

    internal static WideLogger Open(WideInstance wide, Draft draft)
    {
        var logger = new WideLogger(wide, draft, new(draft.RequestId, "", null), isDiscarding: false);
        wide.OpenEvents.Add(logger);
        return logger;
    }

    internal static WideLogger Discarding(WideInstance wide, Lineage lineage) =>
        new(wide, null, lineage, isDiscarding: true);

    internal static WideLogger Outside(WideInstance wide) => new(wide, null, default, isDiscarding: false);

    internal void Finish(Ending ending)
    {
        Draft? draft;
        using (_gate.Hold())
        {
            if ((draft = _draft) is null) return;
            (_lineage, _draft) = (draft.Lineage, null);
        }
        Instance.OpenEvents.Remove(this);
        draft.Finish(ending);
        Instance.Pipeline.Send(draft);
    }

    /// <summary>
    /// Gives the draft that a write goes to: the open one, under the gate, or else a new one (SPEC 7.4).
    /// </summary>
    private Writing BeginWrite(long weight)
    {
        _gate.Enter();
        if (_draft is { } open) return new Writing(this, open, weight, isOpen: true);
        _gate.Exit();
        if (_isDiscarding) return default;

        var draft = Draft.Open(Instance, Lineage ?? Instance.NewLineage(), _lineage.Operation);
        draft.IsLate = RequestId is not null;
        return new Writing(this, draft, weight, isOpen: false);
    }

    private Snapshot BeginSnapshot() => Snapshot.Begin(Instance.Limits);

    private readonly ref struct Writing(WideLogger logger, Draft draft, long weight, bool isOpen)
    {
        /// <summary>Null if the write is to be discarded.</summary>
        public Draft? Draft => draft;

        public bool IsOpen => isOpen;

        public void Dispose()
        {
            if (draft is null) return;
            if (!isOpen)
            {
                draft.Finish();
                logger.Instance.Pipeline.Send(draft);
                return;
            }
            try
            {
                draft.Charge(weight);
            }
            finally
            {
                logger._gate.Exit();
            }
        }
    }
}
