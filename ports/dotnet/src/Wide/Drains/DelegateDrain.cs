namespace Wide;

/// <summary>
/// Hands batches of redacted events to a delegate, in the background and in order. A throw is retried, then reported;
/// it never fails a request. What the delegate itself logs goes to the other drains only.
/// </summary>
public sealed class DelegateDrain : BatchingDrain
{
    private readonly Func<IReadOnlyList<WideEvent>, CancellationToken, Task> _send;

    /// <summary>Sends with a delegate, whose token is cancelled when an attempt has taken too long.</summary>
    public DelegateDrain(Func<IReadOnlyList<WideEvent>, CancellationToken, Task> send)
        : base("delegate")
    {
        ArgumentNullException.ThrowIfNull(send);
        (_send, Attempts) = (send, 4);
    }

    /// <inheritdoc />
    protected override async Task<Refusal?> SendAsync(
        IReadOnlyList<WideEvent> batch, CancellationToken cancellationToken)
    {
        await _send(batch, cancellationToken).ConfigureAwait(false);
        return null;
    }
}
