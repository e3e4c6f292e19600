namespace Wide;

// Calls (SPEC 16).
public sealed partial class WideLogger
{
    /// <summary>Whether a call that starts now would be recorded, and so is worth naming.</summary>
    internal bool RecordsCalls => _draft is not null && !WideCall.IsEnclosed(this);

    /// <summary>
    /// Starts a call of this event, for you to end. Outside an open event the call records nothing.
    /// </summary>
    public WideCall StartCall(CallDetails details) => StartCall(details.Kind ?? "", () => details);

    /// <summary>
    /// Runs some work as a call of this event. Its result or throw is passed on, and a throw counts as a failure.
    /// </summary>
    /// <example><code>await log.RecordCall(new("mail", "send receipt"), () => mailer.SendAsync());</code></example>
    public void RecordCall(CallDetails details, Action work) => RecordCall(details, () =>
    {
        work();
        return true;
    });

    /// <inheritdoc cref="RecordCall(CallDetails, Action)" />
    public T RecordCall<T>(CallDetails details, Func<T> work)
    {
        var call = StartCall(details);
        try
        {
            return work();
        }
        catch (Exception error)
        {
            call.Fail(error);
            throw;
        }
        finally
        {
            call.End();
        }
    }

    /// <inheritdoc cref="RecordCall(CallDetails, Action)" />
    public Task RecordCall(CallDetails details, Func<Task> work) => RecordCall(details, async () =>
    {
        await work().ConfigureAwait(false);
        return true;
    });

    /// <inheritdoc cref="RecordCall(CallDetails, Action)" />
    public async Task<T> RecordCall<T>(CallDetails details, Func<Task<T>> work)
    {
        var call = StartCall(details);
        try
        {
            return await work().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            call.Fail(error);
            throw;
        }
        finally
        {
            call.End();
        }
    }

    /// <summary>
    /// Starts a call that is described when it ends, or when the event does. An activity has no tags before that.
    /// </summary>
    internal WideCall StartCall(string? kind, Func<CallDetails> describe)
    {
        if (!RecordsCalls) return WideCall.None;
        var (call, now) = (new WideCall(this), Instance.Clock.GetTimestamp());
        using (_gate.Hold()) call.Open = _draft?.Calls.Start(kind, describe, _draft.MillisecondsAt(now));
        return call;
    }

    internal void EndCall(WideCall call, CallResult result, bool hasFailed)
    {
        if (call.Open is not { } open) return;
        var now = Instance.Clock.GetTimestamp();
        var details = open.Describe();
        using (_gate.Hold())
        {
            if (call.Open is not null) _draft?.Calls.End(open, details, result, hasFailed, _draft.MillisecondsAt(now));
            call.Open = null;
        }
    }
}
