using Microsoft.AspNetCore.Http;

namespace Wide.AspNetCore;

/// <summary>
/// Makes a request's event the current one, and notes what is thrown, which it leaves to others to answer.
/// </summary>
internal sealed class WideMiddleware(RequestDelegate next, WideInstance wide)
{
    public async Task InvokeAsync(HttpContext context)
    {
        // An error page runs the pipeline a second time, for the same request.
        var exchange = context.Features.Get<Exchange>() ?? Exchange.Start(context, wide);
        using var current = exchange.Request.Logger.MakeCurrent();
        try
        {
            await next(context).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            exchange.Fail(error);
            throw;
        }
        finally
        {
            exchange.NoteRoute();
        }
    }
}
