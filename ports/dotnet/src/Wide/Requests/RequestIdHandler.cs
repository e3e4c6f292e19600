using System.Diagnostics;

namespace Wide;

/// <summary>
/// Passes the current event's request id and trace on to the services that an <see cref="HttpClient"/> calls. A header
/// that the request already has is left alone.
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

    private HttpRequestMessage WithHeaders(HttpRequestMessage request)
    {
        foreach (var (name, value) in (wide?.UseLogger() ?? WideLog.UseLogger()).OutgoingHeaders())
        {
            // Inside an activity HttpClient sends a traceparent of its own, which names the span of the call.
            if (name != WideRequest.IdHeader && Activity.Current is not null) continue;
            if (!request.Headers.Contains(name)) request.Headers.TryAddWithoutValidation(name, value);
        }
        return request;
    }
}
