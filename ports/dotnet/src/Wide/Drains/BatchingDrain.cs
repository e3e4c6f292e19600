using Wide.Drains;
using static Wide.Config.OptionChecks;

namespace Wide;

/// <summary>Sends events in the background, from a bounded queue, in batches, one at a time and in order.</summary>
/// <param name="name">Its default name.</param>
public abstract partial class BatchingDrain(string name) : Drain(name)
{
    private static readonly AsyncLocal<BatchingDrain?> Sender = new();

    private readonly Lock _gate = new();
    private readonly Backlog _backlog = new();
    private readonly Queue<(long Goal, TaskCompletionSource Done)> _flushes = new();

    /// <summary>The sending loop, while there is something to send.</summary>
    private Run? _run;

    /// <summary>The most events in a batch. 500 by default.</summary>
    public int BatchSize { get; init; } = 500;

    /// <summary>The most bytes of events in a batch. 1,000,000 by default.</summary>
    public int BatchBytes { get; init; } = 1_000_000;

    /// <summary>The longest that an event waits for its batch to fill. One second by default.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// The most bytes of events that wait. Past it the least important are dropped. 32 MiB by default.
    /// </summary>
    public long QueueBytes { get; init; } = 32 << 20;

    /// <summary>How often a batch is tried before it is dropped. 12 by default, and 4 for a delegate.</summary>
    public int Attempts { get; init; } = 12;

    /// <summary>The wait before the first retry, which doubles each time up to 30 s. 200 ms by default.</summary>
    public TimeSpan Backoff { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>How long one attempt may take. Ten seconds by default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(10);

    internal sealed override bool IsOwnEcho => Sender.Value == this;

    private bool HasFullBatch => _backlog.Count >= BatchSize || _backlog.Bytes >= Math.Min(BatchBytes, QueueBytes / 2);

    /// <summary>Makes one attempt, and gives null if the batch has arrived. A throw is retried.</summary>
    /// <param name="batch">The events, oldest first.</param>
    /// <param name="cancellationToken">Cancelled when the attempt has taken too long.</param>
    protected abstract Task<Refusal?> SendAsync(IReadOnlyList<WideEvent> batch, CancellationToken cancellationToken);

    /// <inheritdoc />
    protected sealed override void Write(EncodedEvent encoded)
    {
        var written = encoded.ToEvent();
        List<WideEvent>? evicted;
        lock (_gate)
        {
            evicted = _backlog.Add(written, QueueBytes);
            if (_run is null) Start();
            else if (HasFullBatch) _run.BatchIsDue.TrySetResult();
        }
        if (evicted is not null) CountDropped("its queue is full", evicted.Count, evicted);
    }

    /// <inheritdoc />
    protected sealed override Task FlushAsync()
    {
        lock (_gate)
        {
            if (_run is null) return Task.CompletedTask;
            var done = NewSignal();
            _flushes.Enqueue((_backlog.Added, done));
            _run.BatchIsDue.TrySetResult();
            _run.Hurry.TrySetResult();
            return done.Task;
        }
    }

    internal override void Check()
    {
        base.Check();
        var type = GetType().Name;
        RequireRange(BatchSize, $"{type}.BatchSize", 1, int.MaxValue);
        RequireRange(BatchBytes, $"{type}.BatchBytes", 1, int.MaxValue);
        RequireRange(QueueBytes, $"{type}.QueueBytes", 1, long.MaxValue);
        RequireRange(Attempts, $"{type}.Attempts", 1, int.MaxValue);
        RequireWait(Interval, $"{type}.Interval");
        RequireWait(Backoff, $"{type}.Backoff");
        RequireWait(Timeout, $"{type}.Timeout");
    }

    internal sealed override Task AbandonAsync()
    {
        lock (_gate)
        {
            _ = _run?.Abandonment.CancelAsync();
            return FlushAsync();
        }
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Start()
    {
        var run = _run = new Run();
        // The loop must not belong to the request that happened to start it.
        using (ExecutionContext.SuppressFlow()) Task.Run(() => SendAllAsync(run));
    }

    private async Task SendAllAsync(Run run)
    {
        Sender.Value = this;
        while (NextWait(run) is { } wait)
        {
            if (wait > TimeSpan.Zero)
            {
                await run.BatchIsDue.Task.WaitAsync(wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
            WideEvent[] batch;
            lock (_gate) batch = _backlog.Take(BatchSize, BatchBytes);
            await DeliverAsync(batch, run).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Ends the flushes that are through. Gives how long the next batch may wait, or null if there is none.
    /// </summary>
    private TimeSpan? NextWait(Run run)
    {
        lock (_gate)
        {
            var oldest = _backlog.Oldest;
            while (_flushes.TryPeek(out var flush) && !(oldest?.Number <= flush.Goal))
            {
                _flushes.Dequeue().Done.SetResult();
            }
            if (oldest is not { AddedAtMs: var addedAt })
            {
                _run = null;
                return null;
            }
            run.BatchIsDue = NewSignal();
            if (_flushes.Count > 0 || HasFullBatch) return TimeSpan.Zero;
            return Interval - TimeSpan.FromMilliseconds(Environment.TickCount64 - addedAt);
        }
    }

    private sealed class Run
    {
        public CancellationTokenSource Abandonment { get; } = new();

        public TaskCompletionSource BatchIsDue { get; set; } = NewSignal();

        /// <summary>Ends a pause that no server asked for.</summary>
        public TaskCompletionSource Hurry { get; set; } = NewSignal();

        /// <summary>How many splits in a row have delivered nothing.</summary>
        public int FruitlessSplits { get; set; }
    }
}
