using Wide.Accumulate;
using Wide.Requests;
using JobHeaders = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace Wide;

// Jobs that came through a queue (SPEC 17).
public sealed partial class WideInstance
{
    /// <summary>
    /// Runs a queued job inside an event of its own, which takes its request id and its trace from the event that
    /// queued it. A throw is recorded and passed on.
    /// </summary>
    /// <param name="operation">The job's name.</param>
    /// <param name="headers">The <see cref="WideLogger.OutgoingHeaders"/> that were sent with the job.</param>
    /// <param name="work">The job.</param>
    /// <param name="requestId">An id to use instead of the one in the headers.</param>
    public void WithLogger(string operation, JobHeaders headers, Action<WideLogger> work, string? requestId = null) =>
        Jobs.Run(OpenQueued(operation, headers, requestId), work);

    /// <inheritdoc cref="WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public T WithLogger<T>(string operation, JobHeaders headers, Func<WideLogger, T> work, string? requestId = null) =>
        Jobs.Run(OpenQueued(operation, headers, requestId), work);

    /// <inheritdoc cref="WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public Task WithLogger(
        string operation, JobHeaders headers, Func<WideLogger, Task> work, string? requestId = null) =>
        Jobs.RunAsync(OpenQueued(operation, headers, requestId), work);

    /// <inheritdoc cref="WithLogger(string, JobHeaders, Action{WideLogger}, string?)" />
    public Task<T> WithLogger<T>(
        string operation, JobHeaders headers, Func<WideLogger, Task<T>> work, string? requestId = null) =>
        Jobs.RunAsync(OpenQueued(operation, headers, requestId), work);

    private WideLogger OpenQueued(string operation, JobHeaders? headers, string? requestId)
    {
        string? Header(string name) =>
            headers?.FirstOrDefault(each => name.Equals(each.Key, StringComparison.OrdinalIgnoreCase)).Value;
        var ids = new IdHeaders(Header(WideRequest.IdHeader), Header("x-correlation-id"), Header("traceparent"))
        {
            Tracestate = Header("tracestate"),
            Baggage = Header("baggage"),
        };
        var lineage = LineageFrom(Ids.IsSane(requestId) ? ids with { RequestId = requestId } : ids);
        return WideLogger.Open(this, Draft.Open(this, lineage, operation ?? ""));
    }

    /// <summary>What an event takes from the headers of the one that called it (SPEC 8.1).</summary>
    internal Lineage LineageFrom(in IdHeaders headers, bool joinsActivity = false)
    {
        var caller = TraceContext.FromHeader(headers.Traceparent);
        var requestId = Ids.IsSane(headers.RequestId) ? headers.RequestId
            : Ids.IsSane(headers.CorrelationId) ? headers.CorrelationId
            : caller?.TraceId ?? NewId();
        var trace = (joinsActivity ? TraceContext.FromActivity(caller?.TraceId) : null)
            ?? caller
            ?? (Traces ? TraceContext.Below(null) : null);
        return new(requestId, Identity.Service, trace, Carried: Carried.Of(headers, caller?.TraceId));
    }
}
