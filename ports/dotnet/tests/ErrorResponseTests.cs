using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Wide.Tests;

public class ErrorResponseTests
{
    [Theory, InlineData(true), InlineData(false)]
    public async Task An_error_page_makes_one_event_with_the_first_route_and_the_status_sent(bool isWideFirst)
    {
        await using var site = await Site.StartAsync(app =>
        {
            Around(app, isWideFirst, () => app.UseExceptionHandler("/error"));
            app.MapGet("/orders/{id:int}", string () => throw new FormatException("bad input"));
            app.MapGet("/error", () => Results.Text("mine", statusCode: 422));
        });
        var (status, body, written) = await site.VisitAsync("/orders/7");
        Assert.Equal((422, "mine"), (status, body));
        written.Has("http.route", "'/orders/{id:int}'").Has("http.path", "'/orders/7'")
            .Has("level", "'warn'").Has("error.message", "'bad input'").Has("logs", null);
    }

    [Theory, InlineData(true, 402), InlineData(false, 402), InlineData(true, 404)]
    public async Task The_frameworks_generic_answer_gets_the_why_and_the_fix(bool isWideFirst, int thrown)
    {
        await using var site = await Site.StartAsync(app =>
        {
            Around(app, isWideFirst, () => app.UseExceptionHandler());
            app.MapGet("/", string () => throw Declined(thrown));
        }, builder => builder.Services.AddProblemDetails());
        var (status, body, written) = await site.VisitAsync("/");
        Assert.Equal(thrown, status);
        JsonElement.Parse(body).Has("fix", "'Retry'").Has("detail", "'Declined'")
            .Has("request_id", $"'{written.Text("request_id")}'");
        Assert.DoesNotContain("acquirer", body, StringComparison.Ordinal);
        written.Has("level", "'warn'").Has("logs", null);
    }

    [Fact]
    public async Task The_applications_own_handler_wins_and_may_use_the_problem()
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide().UseExceptionHandler();
            app.MapGet("/", string () => throw Declined(402));
        }, builder => builder.Services.AddProblemDetails().AddExceptionHandler<Conflicts>());
        var (status, body, written) = await site.VisitAsync("/");
        Assert.Equal(409, status);
        JsonElement.Parse(body).Has("fix", "'Retry'").Has("title", "'Payment Required'");
        written.Has("error.name", "'WideError'");
    }

    [Theory, InlineData(true, 402), InlineData(false, 500)]
    public async Task In_development_only_an_unexpected_error_gets_the_developer_page(bool isExpected, int wanted)
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/", string () => throw (isExpected ? Declined(402) : new IOException("no disk")));
        }, environment: "Development");
        var (status, body, written) = await site.VisitAsync("/");
        Assert.Equal((wanted, !isExpected), (status, body.Contains("IOException", StringComparison.Ordinal)));
        written.Has("environment", "'Development'").Has("outcome", "'error'");
    }

    [Fact]
    public async Task A_status_page_gives_an_unknown_path_no_route()
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide().UseStatusCodePagesWithReExecute("/missing");
            app.MapGet("/missing", () => "gone");
        });
        (await site.VisitAsync("/nowhere")).Event.Has("http", "{'method':'GET','path':'/nowhere','status':404}");
    }

    [Fact]
    public async Task A_body_that_the_server_refuses_keeps_its_own_status()
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapPost("/", (HttpRequest request) => request.Body.CopyToAsync(Stream.Null));
        }, builder => builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MaxRequestBodySize = 4));
        (await site.VisitAsync("/", new StringContent("too long"))).Event.Has("http.status", "413")
            .Has("level", "'warn'");
    }

    [Fact]
    public async Task A_handler_that_answers_after_the_client_left_has_sent_no_status()
    {
        var started = new TaskCompletionSource();
        await using var site = await Site.StartAsync(app => app.UseWide().Run(async context =>
        {
            started.SetResult();
            await Task.Delay(Timeout.Infinite, context.RequestAborted).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            await context.Response.WriteAsync("too late");
        }));
        var call = site.Client.GetAsync("/");
        await started.Task;
        site.Client.CancelPendingRequests();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        await Eventually.Holds(() => site.Events.Length > 0);
        site.Events[0].Has("outcome", "'aborted'").Has("http.status", null);
    }

    private static WideException Declined(int status) =>
        new("Declined") { Status = status, Fix = "Retry", Internal = new { via = "acquirer" } };

    private static void Around(WebApplication app, bool isWideFirst, Action useHandler)
    {
        if (isWideFirst) app.UseWide();
        useHandler();
        if (!isWideFirst) app.UseWide();
    }

    private sealed class Conflicts : IExceptionHandler
    {
        public async ValueTask<bool> TryHandleAsync(
            HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
        {
            httpContext.Response.StatusCode = 409;
            await httpContext.Response.WriteAsJsonAsync(exception.ToProblemDetails(httpContext), cancellationToken);
            return true;
        }
    }
}
