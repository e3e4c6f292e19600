using Wide.Calls;

namespace Wide;

/// <summary>
/// Something that an event waits for outside the process. It stays with the event that made it, in whichever context
/// it ends. Only its first end counts.
/// </summary>
public sealed class WideCall
{
    /// <summary>What is started outside an open event.</summary>
    internal static readonly WideCall None = new(null);

    private static readonly AsyncLocal<WideLogger?> Enclosing = new();

    private readonly WideLogger? _logger;

    internal WideCall(WideLogger? logger) => _logger = logger;

    /// <summary>Null once the call has ended. The logger's gate guards it.</summary>
    internal OpenCall? Open { get; set; }

    /// <summary>Says that it has been answered.</summary>
    public void End(CallResult result = default) => End(result, hasFailed: false);

    /// <summary>Says that it has thrown. The error does not become the event's.</summary>
    public void Fail(Exception error) => End(new() { Error = error }, hasFailed: true);

    /// <summary>
    /// Runs the work that this call stands for. The calls that the work starts, however much later, are only parts of
    /// this one, and are not recorded. That keeps a client which is built on a watched one from counting twice.
    /// </summary>
    public T Enclose<T>(Func<T> work)
    {
        if (_logger is null) return work();
        var outer = Enclosing.Value;
        Enclosing.Value = _logger;
        try
        {
            return work();
        }
        finally
        {
            Enclosing.Value = outer;
        }
    }

    internal static bool IsEnclosed(WideLogger logger) => Enclosing.Value == logger;

    /// <summary>Ends it, also for a client that tells of a failure and not of its exception.</summary>
    internal void End(CallResult result, bool hasFailed) =>
        _logger?.EndCall(this, result, hasFailed || result.Error is not null || result.Status >= 500);
}
