using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Wide.AspNetCore;

/// <summary>
/// Answers the errors that nothing else did. It stands outside the whole pipeline, so that the application's own
/// handler wins, on whichever side of <c>UseWide()</c> that is.
/// </summary>
internal sealed class OutermostMiddleware : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Use(inner => context => InvokeAsync(context, inner));
        next(app);
    };

    private static async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context).ConfigureAwait(false);
        }
        catch (Exception error) when (context.Features.Get<Exchange>() is { } exchange)
        {
            exchange.Fail(error);
            // Only the server can show that a body broke off, by cutting the connection.
            if (context.Response.HasStarted) throw;
            if (!context.RequestAborted.IsCancellationRequested)
            {
                await Problems.AnswerAsync(context, error).ConfigureAwait(false);
            }
        }
        finally
        {
            context.Features.Get<Exchange>()?.NoteEnd();
        }
    }
}
