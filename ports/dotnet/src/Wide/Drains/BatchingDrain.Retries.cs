using Wide.Host;

namespace Wide;

public abstract partial class BatchingDrain
{
    /// <summary>After this many the fault is not in single events, and splitting further only adds load.</summary>
    private const int MostFruitlessSplits = 32;

    private static readonly TimeSpan MostBackoff = TimeSpan.FromSeconds(30), MostWait = TimeSpan.FromHours(1);
    private static readonly Refusal Abandoned = new("shutdown could not wait for them any longer");

    /// <summary>Sends a batch until each of its events is counted as delivered or dropped.</summary>
    private async Task DeliverAsync(WideEvent[] batch, Run run)
    {
        if (batch.Length == 0) return;
        var refusal = await AttemptAsync(batch, run.Abandonment.Token).ConfigureAwait(false);
        for (var failures = 1; refusal is { Retry: true, Only: null } && failures < Attempts; failures++)
        {
            await PauseAsync(failures, refusal.Wait, run).ConfigureAwait(false);
            if (!run.Abandonment.IsCancellationRequested) CountRetried(batch.Length);
            refusal = await AttemptAsync(batch, run.Abandonment.Token).ConfigureAwait(false);
        }

        if (refusal is null or { Only: not null })
        {
            var refused = Math.Clamp(refusal?.Only ?? 0, 0, batch.Length);
            run.FruitlessSplits = 0;
            CountDelivered(batch.Length - refused);
            if (refused > 0) CountDropped(refusal!.Reason, refused);
            else if (refusal is not null) Context.Warnings.Report($"the drain \"{Name}\" was warned", refusal.Reason);
        }
        else if (refusal.Split && batch.Length > 1 && run.FruitlessSplits++ < MostFruitlessSplits)
        {
            await DeliverAsync(batch[..(batch.Length / 2)], run).ConfigureAwait(false);
            await DeliverAsync(batch[(batch.Length / 2)..], run).ConfigureAwait(false);
        }
        else
        {
            CountDropped(refusal.Reason, batch.Length, batch);
        }
    }

    private async Task<Refusal?> AttemptAsync(WideEvent[] batch, CancellationToken abandonment)
    {
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(abandonment);
        attempt.CancelAfter(Timeout);
        var token = attempt.Token;
        try
        {
            // On a task of its own, so that a sender that blocks, or ignores its token, still times out.
            return await Task.Run(() => SendAsync(batch.AsReadOnly(), token), token).WaitAsync(token)
                .ConfigureAwait(false);
        }
        catch (Exception fault)
        {
            if (abandonment.IsCancellationRequested) return Abandoned;
            var reason = token.IsCancellationRequested ? $"no answer came within {Timeout}" : Warnings.Describe(fault);
            return new(reason) { Retry = true };
        }
    }

    private async Task PauseAsync(int failures, TimeSpan? asked, Run run)
    {
        var backoffMs = Math.Min(
            Backoff.TotalMilliseconds * Math.Pow(2, Math.Min(failures - 1, 30)), MostBackoff.TotalMilliseconds);
        var backoff = TimeSpan.FromMilliseconds(backoffMs * (1 - (Random.Shared.NextDouble() / 2)));
        var abandonment = run.Abandonment.Token;
        lock (_gate) run.Hurry = NewSignal();
        await Task.WhenAll(
            run.Hurry.Task.WaitAsync(backoff, abandonment),
            Task.Delay(TimeSpan.FromTicks(Math.Clamp(asked?.Ticks ?? 0, 0, MostWait.Ticks)), abandonment))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
