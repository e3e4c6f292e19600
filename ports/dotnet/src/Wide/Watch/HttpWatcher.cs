using System.Diagnostics;

namespace Wide.Watch;

/// <summary>
/// Records the requests of every <see cref="HttpClient"/>, and adds the event's ids to them. It reads the older pair
/// of the handler's events, because asking for the newer makes the handler start a trace of its own and send that.
/// </summary>
internal sealed class HttpWatcher(WideInstance wide, WideOptions options)
    : Watcher(wide, "HttpHandlerDiagnosticListener")
{
    private const string Started = "System.Net.Http.Request", Threw = "System.Net.Http.Exception";
    private const string Ended = "System.Net.Http.Response";

    /// <summary>The headers that were added to a request, which a redirect or a retry sends again.</summary>
    private static readonly HttpRequestOptionsKey<List<string>> Added = new("Wide.AddedHeaders");

    /// <summary>The handler writes all events of a request within one asynchronous method.</summary>
    private readonly AsyncLocal<WideCall?> _call = new();

    private readonly Glob[] _hosts = !options.Propagate ? []
        : [.. options.PropagateTo.DefaultIfEmpty("**").Select(host => new Glob(host.ToLowerInvariant(), '.'))];

    public override bool Wants(string name) => name is Started or Threw or Ended;

    protected override void Note(string name, object payload)
    {
        if (name == Started) _call.Value = Start(Read<HttpRequestMessage>(payload, "Request")!);
        else if (name == Threw) _call.Value?.Fail(Read<Exception>(payload, "Exception")!);
        // With neither an exception nor a response, the request was cancelled or has timed out.
        else if (Read<HttpResponseMessage>(payload, "Response") is not { } response) _call.Value?.End(default, true);
        else _call.Value?.End(new() { Status = (int)response.StatusCode });
    }

    private WideCall? Start(HttpRequestMessage request)
    {
        if (Wide.OwnCurrentLogger is not { } logger) return null;
        if (request.RequestUri is not { IsAbsoluteUri: true } url) return null;
        if (request.Options.TryGetValue(Added, out var earlier)) earlier.ForEach(name => request.Headers.Remove(name));
        var isTrusted = Glob.AnyMatches(_hosts, url.Host) || Glob.AnyMatches(_hosts, url.Authority);
        request.Options.Set(Added, isTrusted ? RequestIdHandler.AddHeaders(request, logger, IsTraced()) : []);
        return logger.RecordsCalls ? logger.StartCall(CallDetails.OfHttp(request.Method.Method, url)) : null;
    }

    /// <summary>Whether a tracer records a span for this request, which the next service should then name.</summary>
    private static bool IsTraced() => Activity.Current is { Recorded: true, Source.Name: "System.Net.Http" };
}
