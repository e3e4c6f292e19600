using Wide.Encode;
using Wide.Redact;

namespace Wide.Host;

/// <summary>Reports the library's own troubles on standard error, redacted, and each at most once a minute.</summary>
internal sealed class Warnings(Redactor redactor)
{
    private const int QuietMs = 60_000;
    private const int DetailBytes = 1000;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, long> _quietUntil = [];

    /// <summary>What an exception says, with the reason that its innermost cause gives.</summary>
    public static string Describe(Exception fault)
    {
        try
        {
            var cause = fault.GetBaseException().Message;
            return fault.Message.Contains(cause, StringComparison.Ordinal)
                ? fault.Message
                : $"{fault.Message}: {cause}";
        }
        catch (Exception)
        {
            return fault.GetType().Name;
        }
    }

    public string Mask(string text) => redactor.Rewrite(text, DetailBytes, out _) ?? text;

    public void Report(string topic, Exception fault) => Report(topic, Describe(fault));

    public void Report(string topic, string detail)
    {
        var now = Environment.TickCount64;
        lock (_gate)
        {
            if (_quietUntil.TryGetValue(topic, out var until) && now < until) return;
            _quietUntil[topic] = now + QuietMs;
        }
        try
        {
            Console.Error.WriteLine(Tree.Printable($"wide: {topic}: {Mask(detail)}"));
        }
        catch (Exception)
        {
            // There is nowhere left to report it.
        }
    }
}
