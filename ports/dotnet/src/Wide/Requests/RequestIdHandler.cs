using System.Diagnostics;

namespace Wide;

/// <summary>
/// Passes the current event's request id, trace and baggage on to the services that an <see cref="HttpClient"/> calls.
/// A header that the request already has is left alone.
/// </summary>
/// <param name="wide">An instance of your own, if the events are not those of <see cref="WideLog"/>.</param>
public sealed class RequestIdHandler(WideInstance? wide = null) : DelegatingHandler
{
    /// <inheritdoc />
    protected override Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken) =>
        base.SendAsync(WithHeaders(request), cancellationToken);

    /// <inheritdoc />
    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        base.Send(WithHeaders(request), cancellationToken);

    /// <summary>Adds the headers that a request lacks, and gives their names.</summary>
    /// <param name="request">The request.</param>
    /// <param name="logger">The event whose ids are passed on.</param>
    /// <param name="leavesTrace">Whether <see cref="HttpClient"/> is to send the current activity's trace.</param>
    internal static List<string> AddHeaders(HttpRequestMessage request, WideLogger logger, bool leavesTrace)
    {
        var hasTrace = leavesTrace || request.Headers.Contains("traceparent");
        var added = new List<string>();
        foreach (var (name, value) in logger.OutgoingHeaders())
        {
            var isTaken = request.Headers.Contains(name) || name switch
            {
                "traceparent" or "tracestate" => hasTrace,
                "baggage" => Activity.Current?.Baggage.Any() == true,
                _ => false,
            };
            if (!isTaken && request.Headers.TryAddWithoutValidation(name, value)) added.Add(name);
        }
        return added;
    }

    private HttpRequestMessage WithHeaders(HttpRequestMessage request)
    {
        var logger = wide?.UseLogger() ?? WideLog.UseLogger();
        // Inside an activity HttpClient sends that one's trace, which names the span of the call. Where events are
        // spans, that is of use only if a tracer records it.
        var leavesTrace = Activity.Current is { } activity
            && (!logger.Instance.Traces || (activity.Recorded && activity.Source.HasListeners()));
        AddHeaders(request, logger, leavesTrace);
        return request;
    }
}
