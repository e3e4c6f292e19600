using Wide;
using Wide.AspNetCore;

namespace Microsoft.AspNetCore.Http;

/// <summary>Finds a request's event.</summary>
public static class WideHttpContextExtensions
{
    /// <summary>
    /// The logger of this request's event. Before <c>UseWide()</c> its writes become events of their own.
    /// </summary>
    public static WideLogger UseLogger(this HttpContext context) =>
        context.Features.Get<Exchange>()?.Request.Logger ?? WideLog.UseLogger();
}
