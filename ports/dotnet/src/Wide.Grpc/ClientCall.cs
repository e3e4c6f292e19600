using Grpc.Core;

namespace Wide.Grpc;

/// <summary>Ends a call by the way in which its gRPC call has ended, before the application learns of that.</summary>
internal sealed class ClientCall(WideCall call)
{
    public void Succeed() => End(StatusCode.OK, null);

    /// <summary>Ends a stream that is disposed of before its end.</summary>
    public void Abandon() => End(StatusCode.Cancelled, null);

    public void Fail(Exception error) => End(
        error switch
        {
            RpcException refusal => refusal.StatusCode,
            OperationCanceledException => StatusCode.Cancelled,
            _ => StatusCode.Unknown,
        },
        error);

    public Task<T> EndWith<T>(Task<T> response) => Observe(response, isLast: _ => true);

    public IAsyncStreamReader<T> EndWith<T>(IAsyncStreamReader<T> responses) => new Reader<T>(this, responses);

    private async Task<T> Observe<T>(Task<T> step, Func<T, bool> isLast)
    {
        try
        {
            var result = await step.ConfigureAwait(false);
            if (isLast(result)) Succeed();
            return result;
        }
        catch (Exception error)
        {
            Fail(error);
            throw;
        }
    }

    // As in HTTP, a refusal is an answer, and only the server's own fault a failure.
    private void End(StatusCode code, Exception? error)
    {
        var status = GrpcCodes.MeaningOf((int)code).Status;
        call.End(new() { Status = status, Error = status >= 500 ? error : null });
    }

    private sealed class Reader<T>(ClientCall call, IAsyncStreamReader<T> inner) : IAsyncStreamReader<T>
    {
        public T Current => inner.Current;

        public Task<bool> MoveNext(CancellationToken cancellationToken) =>
            call.Observe(inner.MoveNext(cancellationToken), isLast: hasMore => !hasMore);
    }
}
