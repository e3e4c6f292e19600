using System.Text;
using Wide.Accumulate;
using Wide.Host;
using Wide.Values;

namespace Wide.Sample;

/// <summary>Decides which events are kept (SPEC 10).</summary>
internal sealed class Sampler(SamplingOptions options, Warnings warnings)
{
    private const int FewestDurations = 20;

    private readonly uint _seed = (uint)options.Seed;
    private readonly double[] _rates =
        [.. Enum.GetValues<WideLevel>().Select(level => options.Rates.TryGetValue(level, out var rate) ? rate : 1)];
    private readonly (KeepRule, Glob?)[] _rules =
        [.. options.Keep.Select(rule => (rule, rule.Path is null ? null : new Glob(rule.Path, '/')))];
    private readonly DurationWindow? _window = options.Keep.Any(rule => rule.Percentile is not null) ? new() : null;

    /// <summary>Whether an event is kept. One that is kept by a rate gets its weight.</summary>
    public bool Keeps(Draft draft, bool hasAudit, bool mayCallBack)
    {
        var (root, rate) = (draft.Root, _rates[(int)draft.Level]);
        var rank = _window is not null && root[Names.Http] is not null && root[Names.DurationMs] is { } duration
            ? _window.Add(duration.Number)
            : default;
        if (rate == 1 || draft.Level >= WideLevel.Error || draft.IsKept || hasAudit) return true;
        foreach (var (rule, glob) in _rules)
        {
            if (Matches(rule, glob, root, rank) && (rule.When is null || (mayCallBack && Asks(rule.When, draft))))
            {
                return true;
            }
        }

        Span<byte> id = stackalloc byte[draft.RequestId.Length];
        Encoding.ASCII.GetBytes(draft.RequestId, id);
        if (Murmur3.Hash(id, _seed) / (uint.MaxValue + 1.0) >= rate) return false;
        root.Add(Names.SampleWeight, Node.Of(1 / rate));
        return true;
    }

    private static bool Matches(KeepRule rule, Glob? glob, Node root, (int Count, int Below) rank) =>
        (rule.Status is null || root[Names.Http]?[Names.Status]?.Number >= rule.Status)
        && (rule.DurationMs is null || root[Names.DurationMs]?.Number >= rule.DurationMs)
        && (glob is null || (root[Names.Http]?[Names.Path] is { } path && glob.Matches(path.Text)))
        && (rule.Percentile is null
            || (rank.Count >= FewestDurations && rank.Below * 100 >= rule.Percentile * rank.Count));

    private bool Asks(Func<FinishedEvent, bool> predicate, Draft draft)
    {
        try
        {
            return predicate(new FinishedEvent(draft.Root, draft.Level));
        }
        catch (Exception fault)
        {
            warnings.Report("a sampling rule threw, so its event is kept", fault);
            return true;
        }
    }
}
