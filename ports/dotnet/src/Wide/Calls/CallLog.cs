using System.Text.RegularExpressions;

namespace Wide.Calls;

/// <summary>
/// The calls of one event, in bounded memory (SPEC 16). Times are milliseconds since the event was opened.
/// </summary>
internal sealed partial class CallLog
{
    private const int MostKinds = 32;

    /// <summary>Past this many, the less important half is forgotten. The totals go on.</summary>
    private const int MostSteps = 1000;

    /// <summary>How many thrown errors are remembered, to find the one that ends the event.</summary>
    private const int MostFailures = 32;

    private readonly Dictionary<string, Totals> _kinds = [];
    private readonly HashSet<OpenCall> _open = [];
    private readonly Queue<(Exception Error, Step Step)> _failures = [];
    private Dictionary<CallDetails, Step> _steps = [];
    private double _latest, _waitingSince, _waited;
    private long _started;

    /// <summary>A kind is a member of <c>calls</c>, and must not take the place of another.</summary>
    [GeneratedRegex(@"^(?!(?:steps|waited_ms|error_step)\z)[a-z][a-z0-9_]{0,31}\z")]
    private static partial Regex Kind { get; }

    public OpenCall Start(string? kind, Func<CallDetails> describe, double at)
    {
        // The kinds that have a place of their own are those that start first.
        if (kind is not null) TotalsOf(kind);
        var call = new OpenCall(describe, _started++, Advance(at));
        if (_open.Count == 0) _waitingSince = _latest;
        _open.Add(call);
        return call;
    }

    public Step End(OpenCall call, CallDetails details, CallResult result, bool hasFailed, double at)
    {
        at = Advance(at);
        _open.Remove(call);
        if (_open.Count == 0) _waited += at - _waitingSince;

        var step = StepOf(details);
        var totals = step.Totals;
        step.Add(call, at, hasFailed);
        totals.Add(call, at, hasFailed);
        totals.MostRepeated = Math.Max(totals.MostRepeated, step.Count);
        totals.Hits += Math.Max(result.Hits, 0);
        totals.Misses += Math.Max(result.Misses, 0);
        if (result.Status is >= 100 and <= 999 and int status && (status >= 500 || step.Status < 500))
        {
            step.Status = status;
        }
        if (result.Error is { } error) _failures.Enqueue((error, step));
        if (_failures.Count > MostFailures) _failures.Dequeue();
        return step;
    }

    /// <summary>The log's clock never goes back, though threads read the time before they take their turn.</summary>
    private double Advance(double at) => _latest = Math.Max(_latest, at);

    private Totals TotalsOf(string kind)
    {
        if (_kinds.TryGetValue(kind, out var known)) return known;
        var hasPlace = kind == "other" || (_kinds.Count < MostKinds && Kind.IsMatch(kind));
        return hasPlace ? _kinds[kind] = new(kind) : TotalsOf("other");
    }

    private Step StepOf(CallDetails details)
    {
        var totals = TotalsOf(details.Kind);
        details = details with { Kind = totals.Kind };
        if (_steps.TryGetValue(details, out var known)) return known;
        if (_steps.Count >= MostSteps) _steps = MostImportant(MostSteps / 2).ToDictionary(step => step.Details);
        return _steps[details] = new(details, totals);
    }

    /// <summary>Those that failed or are still open, and then the slowest.</summary>
    private IEnumerable<Step> MostImportant(int count) => _steps.Count <= count ? _steps.Values : _steps.Values
        .OrderByDescending(step => step.Errors + step.Unfinished > 0)
        .ThenByDescending(step => step.Ms)
        .ThenBy(step => step.First.Order)
        .Take(count);
}
