using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;
using Wide.Grpc;

namespace Wide.AspNetCore;

/// <summary>Follows one request through the server, and tells its event what became of it (SPEC 8.2, 8.3).</summary>
internal sealed class Exchange
{
    /// <summary>
    /// The errors that have gone into a request's event. The framework logs them again, outside the request.
    /// </summary>
    private static readonly ConditionalWeakTable<Exception, object?> Recorded = [];

    private readonly HttpContext _context;
    private bool _hasRoute, _isAborted;
    private int? _grpcStatus;

    private Exchange(HttpContext context, WideRequest request) => (_context, Request) = (context, request);

    public WideRequest Request { get; }

    /// <summary>Why the request was found invalid. It counts if the answer is a 4xx.</summary>
    public FailedValidationException? Refusal { get; set; }

    public static bool HasRecorded(Exception error) => Recorded.TryGetValue(error, out _);

    public static Exchange Start(HttpContext context, WideInstance wide)
    {
        static string? Joined(StringValues values) => values.Count > 1 ? string.Join(", ", values.ToArray()) : values;
        var (request, headers) = (context.Request, context.Request.Headers);
        var target = context.Features.Get<IHttpRequestFeature>()?.RawTarget is { Length: > 0 } raw
            ? raw
            : request.PathBase.Add(request.Path).ToUriComponent();
        var ids = new IdHeaders(
            Joined(headers[WideRequest.IdHeader]), Joined(headers["x-correlation-id"]), Joined(headers.TraceParent))
        {
            Tracestate = Joined(headers.TraceState),
            Baggage = Joined(headers.Baggage),
        };

        var exchange = new Exchange(context, wide.StartRequest(request.Method, target, ids));
        context.Features.Set(exchange);
        context.Response.OnCompleted(static state => ((Exchange)state).OnCompleted(), exchange);
        if (!context.Response.HasStarted)
        {
            context.Response.OnStarting(static state => ((Exchange)state).OnStarting(), exchange);
        }
        return exchange;
    }

    public void Fail(Exception error)
    {
        Recorded.TryAdd(error, null);
        Request.Fail(error, hasBrokenBody: _context.Response.HasStarted);
    }

    /// <summary>
    /// Notes the endpoint that the request first matched, and not that of an error page that ran after it.
    /// </summary>
    public void NoteRoute()
    {
        if (_hasRoute) return;
        var features = _context.Features;
        var endpoint = features.Get<IExceptionHandlerFeature>() is { } handled ? handled.Endpoint
            : features.Get<IStatusCodeReExecuteFeature>() is { } executed ? executed.Endpoint
            : _context.GetEndpoint();
        // A controller's template has no leading slash, and that of a minimal API may.
        if (endpoint is RouteEndpoint { RoutePattern.RawText: { } route })
        {
            Request.Route = route is ['/', ..] ? route : $"/{route}";
        }
        _hasRoute = true;
    }

    /// <summary>
    /// Notes how the application left the request. A client that leaves after that has had its answer.
    /// </summary>
    public void NoteEnd()
    {
        _isAborted = _context.RequestAborted.IsCancellationRequested;
        if (GrpcCodeOf(_context) is not { } code) return;
        (var name, _grpcStatus) = GrpcCodes.MeaningOf(code);
        Request.Logger.Set("grpc.code", name);
    }

    /// <summary>gRPC always answers 200. Its own code is a trailer, or a header of a response with no body.</summary>
    private static int? GrpcCodeOf(HttpContext context)
    {
        if (context.Response.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) != true) return null;
        var trailer = context.Features.Get<IHttpResponseTrailersFeature>()?.Trailers["grpc-status"].ToString();
        var given = string.IsNullOrEmpty(trailer) ? context.Response.Headers["grpc-status"].ToString() : trailer;
        return int.TryParse(given, out var code) ? code : null;
    }

    // Set here, the header survives an error handler that clears the response.
    private Task OnStarting()
    {
        var response = _context.Response;
        response.Headers[WideRequest.IdHeader] = Request.RequestId;
        if (_context.RequestAborted.IsCancellationRequested) return Task.CompletedTask;

        (Request.Status, Request.ContentType) = (response.StatusCode, response.ContentType);
        NoteRoute();
        // An upgrade ends the event. In HTTP/2 it is a CONNECT that is answered with 200.
        var isConnect = _context.Features.Get<IHttpExtendedConnectFeature>() is { IsExtendedConnect: true };
        var upgraded = isConnect ? StatusCodes.Status200OK : StatusCodes.Status101SwitchingProtocols;
        if (response.StatusCode == upgraded) Request.End();
        return Task.CompletedTask;
    }

    private Task OnCompleted()
    {
        if (!_isAborted && _context.Response.HasStarted) Request.Status = _grpcStatus ?? _context.Response.StatusCode;
        if (Refusal is not null && Request.Status is >= 400 and < 500) Request.Fail(Refusal);
        Request.End(_isAborted || Request.Status is null);
        return Task.CompletedTask;
    }
}
