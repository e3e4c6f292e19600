namespace Wide;

/// <summary>
/// An error that says why it happened and how to fix it. Thrown out of a request's handler, it is answered as
/// <c>application/problem+json</c>, and logged under the name <c>WideError</c>.
/// </summary>
/// <example>
/// <code>
/// throw new WideException("Payment failed") { Status = 402, Why = "The card was declined", Fix = "Try another" };
/// </code>
/// </example>
/// <param name="message">What went wrong. The client sees it.</param>
/// <param name="cause">The error that led to this one. It is only logged.</param>
public class WideException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The HTTP status to answer with: 500, unless one from 400 to 599 is given.</summary>
    public int Status { get; init => field = value is >= 400 and <= 599 ? value : 500; } = 500;

    /// <summary>A stable name for this kind of failure, such as <c>card_declined</c>.</summary>
    public string? Code { get; init => field = Given(value); }

    /// <summary>Why it happened.</summary>
    public string? Why { get; init => field = Given(value); }

    /// <summary>What to do about it.</summary>
    public string? Fix { get; init => field = Given(value); }

    /// <summary>Where to read more.</summary>
    public string? Link { get; init => field = Given(value); }

    /// <summary>
    /// Details that are sent to the client, and logged, as <c>data</c>. <see cref="Exception.Data"/> is only logged.
    /// </summary>
    public object? PublicData { get; init; }

    /// <summary>Fields that are logged and never sent to the client.</summary>
    public object? Internal { get; init; }

    private static string? Given(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
