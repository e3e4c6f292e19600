using Wide.Accumulate;
using Wide.Values;

namespace Wide.Calls;

// The value of `calls` (SPEC 16.1).
internal sealed partial class CallLog
{
    private const int ListedSteps = 50, MostCauses = 9;

    private static readonly Name WaitedMs = Name.Of("waited_ms"), Steps = Name.Of("steps");
    private static readonly Name ErrorStep = Name.Of("error_step"), KindName = Name.Of("kind");
    private static readonly Name Count = Name.Of("count"), Ms = Name.Of("ms"), Unfinished = Name.Of("unfinished");
    private static readonly Name MostRepeated = Name.Of("most_repeated");
    private static readonly Name Hits = Name.Of("hits"), Misses = Name.Of("misses");

    /// <summary>Sums up the calls of an event that ends now, with that error in <c>error</c>.</summary>
    public Node Finish(double now, Exception? error)
    {
        foreach (var call in _open.ToArray())
        {
            var step = End(call, call.Describe(), default, hasFailed: false, now);
            step.Unfinished++;
            step.Totals.Unfinished++;
        }

        var summary = Node.Object().Add(WaitedMs, Time(_waited));
        foreach (var totals in _kinds.Values.OrderBy(each => each.First.Order))
        {
            summary.Add(Name.Of(totals.Kind), Describe(totals));
        }
        var steps = summary.Ensure(Steps, Values.Kind.Array);
        foreach (var step in MostImportant(ListedSteps).OrderBy(each => each.First.Order)) steps.Add(Describe(step));
        return summary.Add(ErrorStep, SourceOf(error) is { } source ? Identify(source) : null);
    }

    private static Node Describe(Totals totals)
    {
        var described = Node.Object()
            .Add(Count, Node.Of(totals.Count))
            .Add(Ms, Time(totals.Ms))
            .Add(Names.Errors, Node.Of(totals.Errors))
            .Add(MostRepeated, Node.Of(totals.MostRepeated))
            .Add(Unfinished, IfAny(totals.Unfinished));
        return totals.Kind == "cache"
            ? described.Add(Hits, Node.Of(totals.Hits)).Add(Misses, Node.Of(totals.Misses))
            : described;
    }

    private static Node Describe(Step step) => Identify(step)
        .Add(Count, Node.Of(step.Count))
        .Add(Ms, Time(step.Ms))
        .Add(Names.AtMs, Time(step.First.At))
        .Add(Names.Status, IfAny(step.Status))
        .Add(Names.Errors, IfAny(step.Errors))
        .Add(Unfinished, IfAny(step.Unfinished));

    private static Node Identify(Step step) => Node.Object()
        .Add(KindName, Node.Of(step.Details.Kind))
        .Add(Names.ErrorName, Node.Of(step.Details.Name))
        .Add(Names.Target, step.Details.Target is { } target ? Node.Of(target) : null);

    private static Node Time(double milliseconds) => Node.Of(Draft.Round(milliseconds));

    private static Node? IfAny(long count) => count == 0 ? null : Node.Of(count);

    /// <summary>The step whose call threw this error, or the nearest of its causes.</summary>
    private Step? SourceOf(Exception? error)
    {
        for (var level = 0; level <= MostCauses && error is not null; level++)
        {
            foreach (var (thrown, step) in _failures)
            {
                if (ReferenceEquals(thrown, error)) return step;
            }
            // The members of a group are its `errors`, and no cause.
            error = error is AggregateException ? null : error.InnerException;
        }
        return null;
    }
}
