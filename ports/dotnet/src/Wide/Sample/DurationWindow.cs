namespace Wide.Sample;

/// <summary>The durations of the latest requests (SPEC 10).</summary>
internal sealed class DurationWindow
{
    private readonly Lock _gate = new();
    private readonly double[] _durations = new double[1000];
    private long _added;

    /// <summary>Adds a duration. Gives how many there were before it, and how many of those were shorter.</summary>
    public (int Count, int Below) Add(double duration)
    {
        lock (_gate)
        {
            var (count, below) = ((int)Math.Min(_added, _durations.Length), 0);
            foreach (var earlier in _durations.AsSpan(0, count)) below += earlier < duration ? 1 : 0;
            _durations[_added++ % _durations.Length] = duration;
            return (count, below);
        }
    }
}
