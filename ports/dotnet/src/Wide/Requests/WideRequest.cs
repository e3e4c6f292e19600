using Wide.Accumulate;
using Wide.Requests;
using Wide.Values;

namespace Wide;

/// <summary>
/// The headers of a request that decide its ids. One that was sent twice has its values joined by ", ".
/// </summary>
/// <param name="RequestId">The value of <c>x-request-id</c>.</param>
/// <param name="CorrelationId">The value of <c>x-correlation-id</c>.</param>
/// <param name="Traceparent">The value of <c>traceparent</c>.</param>
public readonly record struct IdHeaders(
    string? RequestId = null, string? CorrelationId = null, string? Traceparent = null)
{
    /// <summary>The value of <c>tracestate</c>, which is only passed on.</summary>
    public string? Tracestate { get; init; }

    /// <summary>The value of <c>baggage</c>, which is only passed on.</summary>
    public string? Baggage { get; init; }
}

/// <summary>
/// The life of one request's event, for those who integrate a server. Start it, make its logger current while the
/// handler runs, tell it what you learn, and end it when the response's body has ended.
/// </summary>
public sealed class WideRequest
{
    /// <summary>The header that carries the request id, in both directions.</summary>
    public const string IdHeader = "x-request-id";

    private Exception? _thrown;
    private bool _isBodyBroken;

    internal WideRequest(WideInstance wide, string method, string target, IdHeaders headers)
    {
        var path = RequestRules.PathOf(target);
        var rule = wide.Requests.RuleFor(path);
        var lineage = wide.LineageFrom(headers, joinsActivity: true);
        if (rule?.Service is { } service) lineage = lineage with { Service = service };
        RequestId = lineage.RequestId;
        if (wide.Requests.Excludes(path))
        {
            Logger = WideLogger.Discarding(wide, lineage);
            return;
        }

        var draft = Draft.Open(wide, lineage);
        using (var snapshot = Snapshot.Begin(wide.Limits))
        {
            draft.Root.Ensure(Names.Http).Add(Names.Method, snapshot.Text(method)).Add(Names.Path, snapshot.Text(path));
            if (rule?.Fields is { } fields) draft.Set(snapshot.Fields(fields));
        }
        draft.Request = this;
        Logger = WideLogger.Open(wide, draft);
    }

    /// <summary>A request that goes on without an event.</summary>
    internal WideRequest(WideInstance wide) =>
        Logger = WideLogger.Discarding(wide, new(RequestId = Ids.NewUuid(), wide.Identity.Service, null));

    /// <summary>The id to answer with.</summary>
    public string RequestId { get; }

    /// <summary>The logger of the request's event. That of an excluded request keeps only audit entries.</summary>
    public WideLogger Logger { get; }

    /// <summary>The template that matched, if any.</summary>
    public string? Route { get; set; }

    /// <summary>The status that was sent, if one was.</summary>
    public int? Status { get; set; }

    /// <summary>The response's <c>Content-Type</c>, which tells a stream of server-sent events.</summary>
    public string? ContentType { get; set; }

    /// <summary>
    /// Notes the error that the handler threw. Its level waits for the status. Only the first counts.
    /// </summary>
    /// <param name="error">The error.</param>
    /// <param name="hasBrokenBody">Whether it came after the headers had been sent.</param>
    public void Fail(Exception error, bool hasBrokenBody = false)
    {
        if (_thrown is null) (_thrown, _isBodyBroken) = (error, hasBrokenBody);
    }

    /// <summary>Ends the event and writes it, unless that has happened. It never throws.</summary>
    /// <param name="isAborted">Whether the client left before the body had ended.</param>
    public void End(bool isAborted = false)
    {
        try
        {
            if (Interlocked.Exchange(ref _thrown, null) is { } error)
            {
                var isClientsFault = isAborted || (Status is >= 400 and < 500 && !_isBodyBroken);
                Logger.Record(isClientsFault ? WideLevel.Warn : WideLevel.Error, error, null, endsWork: true);
            }
            Logger.Finish(isAborted ? Ending.Aborted : Ending.Completed);
        }
        catch (Exception fault)
        {
            Logger.Instance.Warnings.Report("a request's event could not be ended", fault);
        }
    }

    /// <summary>Adds the route and the status to the event as it ends (SPEC 8.2).</summary>
    internal void Describe(Node http)
    {
        if (!string.IsNullOrEmpty(Route) && http[Names.Route] is null) http.Add(Names.Route, Node.Of(Route));
        if (Status is >= 100 and <= 999 and int status) http.Put(Names.Status, Node.Of(status));
        var mediaType = ContentType.AsSpan();
        if (mediaType.IndexOf(';') is >= 0 and var end) mediaType = mediaType[..end];
        var isStream = mediaType.Trim().Equals("text/event-stream", StringComparison.OrdinalIgnoreCase);
        if (isStream && http[Names.Stream] is null) http.Add(Names.Stream, Node.Of(true));
    }
}
