using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Wide;

/// <summary>
/// Makes what a gRPC method throws the error of its request's event, and answers a <see cref="WideException"/> with the
/// code for its status, and with its code, why and fix in an <see cref="ErrorInfo"/>. The event comes from
/// <c>UseWide()</c>.
/// </summary>
/// <example><code>services.AddGrpc(grpc => grpc.Interceptors.Add&lt;WideServerInterceptor&gt;());</code></example>
public sealed class WideServerInterceptor : Interceptor
{
    /// <inheritdoc />
    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        ServeAsync(context, () => continuation(request, context));

    /// <inheritdoc />
    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        ServeAsync(context, () => continuation(requestStream, context), isStream: true);

    /// <inheritdoc />
    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context, () => continuation(request, responseStream, context));

    /// <inheritdoc />
    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        StreamAsync(context, () => continuation(requestStream, responseStream, context));

    private static Task<bool> StreamAsync(ServerCallContext context, Func<Task> method) => ServeAsync(
        context,
        async () =>
        {
            await method().ConfigureAwait(false);
            return true;
        },
        isStream: true);

    private static async Task<T> ServeAsync<T>(ServerCallContext context, Func<Task<T>> method, bool isStream = false)
    {
        var request = WideLog.UseLogger().Request;
        if (isStream) request?.Logger.Set("http.stream", true);
        try
        {
            return await method().ConfigureAwait(false);
        }
        // That the client has left is no error of the method's.
        catch (Exception error)
            when (error is not OperationCanceledException || !context.CancellationToken.IsCancellationRequested)
        {
            request?.Fail(error);
            if (error is WideException explained) throw Answer(explained, request?.RequestId);
            throw;
        }
    }

    private static RpcException Answer(WideException error, string? requestId)
    {
        var info = new ErrorInfo { Reason = error.Code ?? "" };
        ReadOnlySpan<(string, string?)> guidance =
            [("why", error.Why), ("fix", error.Fix), ("link", error.Link), ("request_id", requestId)];
        foreach (var (name, text) in guidance)
        {
            if (text is not null) info.Metadata[name] = text;
        }
        var status = new Google.Rpc.Status { Code = (int)CodeOf(error.Status), Message = error.Message };
        status.Details.Add(Any.Pack(info));
        return status.ToRpcException();
    }

    private static StatusCode CodeOf(int status) => status switch
    {
        400 or 422 => StatusCode.InvalidArgument,
        401 => StatusCode.Unauthenticated,
        403 => StatusCode.PermissionDenied,
        404 => StatusCode.NotFound,
        409 => StatusCode.Aborted,
        429 => StatusCode.ResourceExhausted,
        < 500 => StatusCode.FailedPrecondition,
        501 => StatusCode.Unimplemented,
        502 or 503 => StatusCode.Unavailable,
        504 => StatusCode.DeadlineExceeded,
        _ => StatusCode.Internal,
    };
}
