using Grpc.Core;
using Grpc.Core.Interceptors;
using Wide.Grpc;

namespace Wide;

/// <summary>
/// Records each call of a gRPC client in the current event, with the kind <c>grpc</c> and the HTTP status that stands
/// for its code. A stream is one call, until it has ended. <see cref="WideOptions.Calls"/> adds the event's ids.
/// </summary>
/// <example><code>new StockClient(channel.Intercept(new WideClientInterceptor(channel.Target)))</code></example>
/// <param name="target">Names the server in each step.</param>
/// <param name="wide">An instance of your own, if the events are not those of <see cref="WideLog"/>.</param>
public sealed class WideClientInterceptor(string? target = null, WideInstance? wide = null) : Interceptor
{
    /// <inheritdoc />
    public override TResponse BlockingUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        BlockingUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        var (call, response) = Start(context.Method, () => continuation(request, context));
        call.Succeed();
        return response;
    }

    /// <inheritdoc />
    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation)
    {
        var (call, inner) = Start(context.Method, () => continuation(request, context));
        return new(
            call.EndWith(inner.ResponseAsync),
            inner.ResponseHeadersAsync,
            inner.GetStatus,
            inner.GetTrailers,
            inner.Dispose);
    }

    /// <inheritdoc />
    public override AsyncClientStreamingCall<TRequest, TResponse> AsyncClientStreamingCall<TRequest, TResponse>(
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncClientStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        var (call, inner) = Start(context.Method, () => continuation(context));
        return new(
            inner.RequestStream,
            call.EndWith(inner.ResponseAsync),
            inner.ResponseHeadersAsync,
            inner.GetStatus,
            inner.GetTrailers,
            inner.Dispose);
    }

    /// <inheritdoc />
    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncServerStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        var (call, inner) = Start(context.Method, () => continuation(request, context));
        return new(
            call.EndWith(inner.ResponseStream),
            inner.ResponseHeadersAsync,
            inner.GetStatus,
            inner.GetTrailers,
            (Action)call.Abandon + inner.Dispose);
    }

    /// <inheritdoc />
    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncDuplexStreamingCallContinuation<TRequest, TResponse> continuation)
    {
        var (call, inner) = Start(context.Method, () => continuation(context));
        return new(
            inner.RequestStream,
            call.EndWith(inner.ResponseStream),
            inner.ResponseHeadersAsync,
            inner.GetStatus,
            inner.GetTrailers,
            (Action)call.Abandon + inner.Dispose);
    }

    private (ClientCall Call, T Inner) Start<T>(IMethod method, Func<T> begin)
    {
        var started = (wide?.UseLogger() ?? WideLog.UseLogger()).StartCall(new("grpc", method.FullName, target));
        var call = new ClientCall(started);
        try
        {
            // The request that carries it is no second call.
            return (call, started.Enclose(begin));
        }
        catch (Exception error)
        {
            call.Fail(error);
            throw;
        }
    }
}
