using Wide.Limit;
using Wide.Values;

namespace Wide;

public sealed partial class WideLogger
{
    /// <summary>Starts a timer that adds the time until it is disposed to <c>timings[name]</c>.</summary>
    /// <example><code>using (log.Time("db")) await db.SaveChangesAsync();</code></example>
    public TimingScope Time(string name) => new(this, name, Instance.Clock.GetTimestamp());

    /// <summary>
    /// Runs some work, and adds the time that it takes to <c>timings[name]</c>. Its result or throw is passed on.
    /// </summary>
    public void Time(string name, Action work)
    {
        using (Time(name)) work();
    }

    /// <inheritdoc cref="Time(string, Action)" />
    public T Time<T>(string name, Func<T> work)
    {
        using (Time(name)) return work();
    }

    /// <inheritdoc cref="Time(string, Action)" />
    public async Task Time(string name, Func<Task> work)
    {
        using (Time(name)) await work().ConfigureAwait(false);
    }

    /// <inheritdoc cref="Time(string, Action)" />
    public async Task<T> Time<T>(string name, Func<Task<T>> work)
    {
        using (Time(name)) return await work().ConfigureAwait(false);
    }

    /// <summary>
    /// Runs some work inside an event of its own with the same request id. A throw is recorded and passed on. The task
    /// of asynchronous work need not be awaited: the fork may outlive this event.
    /// </summary>
    public void Fork(string operation, Action<WideLogger> work) => Jobs.Run(OpenFork(operation), work);

    /// <inheritdoc cref="Fork(string, Action{WideLogger})" />
    public T Fork<T>(string operation, Func<WideLogger, T> work) => Jobs.Run(OpenFork(operation), work);

    /// <inheritdoc cref="Fork(string, Action{WideLogger})" />
    public Task Fork(string operation, Func<WideLogger, Task> work) => Jobs.RunAsync(OpenFork(operation), work);

    /// <inheritdoc cref="Fork(string, Action{WideLogger})" />
    public Task<T> Fork<T>(string operation, Func<WideLogger, Task<T>> work) =>
        Jobs.RunAsync(OpenFork(operation), work);

    internal void AddTiming(ReadOnlySpan<char> name, long startedAt)
    {
        var milliseconds = Instance.MillisecondsSince(startedAt);
        using var write = BeginWrite(name.Length + Limits.ValueWeight);
        write.Draft?.AddTiming(Name.Of(name), milliseconds);
    }

    private WideLogger OpenFork(string operation) => Instance.Open(this, operation ?? "", null);
}
