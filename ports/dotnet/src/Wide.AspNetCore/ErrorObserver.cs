using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace Wide.AspNetCore;

/// <summary>Notes the errors that <c>UseExceptionHandler</c> catches, and leaves them to its handlers.</summary>
internal sealed class ErrorObserver : IExceptionHandler
{
    public ValueTask<bool> TryHandleAsync(
        HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        httpContext.Features.Get<Exchange>()?.Fail(exception);
        return ValueTask.FromResult(false);
    }
}
