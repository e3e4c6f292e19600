using Wide.Accumulate;

namespace Wide;

// Flushing and shutting down. A stream that nobody reads blocks whoever writes to it, so that work is done apart.
public sealed partial class WideInstance
{
    /// <summary>Open events get this long to be written, however short the timeout is.</summary>
    private static readonly TimeSpan LeastInterruption = TimeSpan.FromSeconds(1);

    /// <summary>Whether it holds nothing that a flush or a shutdown would write.</summary>
    internal bool IsIdle => Stats().Queued == 0 && OpenEvents.OldestFirst().Count == 0;

    /// <summary>Waits until the events so far have been delivered or dropped.</summary>
    /// <param name="cancellationToken">Ends the waiting, and not the delivery.</param>
    public Task FlushAsync(CancellationToken cancellationToken = default) =>
        Task.WhenAll(_drains.Select(drain => Apart(drain.FlushSafelyAsync))).WaitAsync(cancellationToken);

    /// <summary>
    /// Ends the open events as <c>interrupted</c>, and flushes for up to <see cref="WideOptions.ExitTimeout"/>. What
    /// has not arrived by then is counted as dropped, and a drain that cannot account for its events is reported.
    /// </summary>
    public async Task ShutdownAsync()
    {
        await Apart(Interrupt).WaitAsync(_exitTimeout > LeastInterruption ? _exitTimeout : LeastInterruption)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var emitted = Array.ConvertAll(_drains, drain => drain.Stats().Emitted);
        try
        {
            await FlushAsync().WaitAsync(_exitTimeout).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            await Task.WhenAll(_drains.Select(drain => drain.AbandonAsync())).ConfigureAwait(false);
        }
        foreach (var (drain, events) in _drains.Zip(emitted)) drain.CheckBooks(events);
    }

    /// <summary>Shuts down, and stops listening to the process.</summary>
    public async ValueTask DisposeAsync()
    {
        StopBuffering();
        await ShutdownAsync().ConfigureAwait(false);
        _exitHooks?.Dispose();
        _watchers?.Dispose();
    }

    /// <inheritdoc cref="DisposeAsync" />
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Stops listening to the process, and leaves its events open.</summary>
    internal void Unhook()
    {
        StopBuffering();
        FlushAsync().Wait(_exitTimeout);
        _exitHooks?.Dispose();
    }

    /// <summary>Runs work outside every request, on a thread that it may block.</summary>
    private static Task Apart(Func<Task> work)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .Unwrap();
        }
    }

    // Nothing will flush at exit any more, so a straggler's line must not be held back.
    private void StopBuffering() => Array.ForEach(_drains, drain => drain.Context.MayBuffer = false);

    private Task Interrupt()
    {
        foreach (var logger in OpenEvents.OldestFirst()) logger.Finish(Ending.Interrupted);
        return Task.CompletedTask;
    }

    private void Shutdown() => ShutdownAsync().GetAwaiter().GetResult();
}
