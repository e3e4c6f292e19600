using System.Runtime.ExceptionServices;
using Microsoft.AspNetCore.Diagnostics;

namespace Wide.Conformance;

/// <summary>Serves the routes on Kestrel, with the exception handler on one side of Wide in each style.</summary>
internal static class Server
{
    public static Task RunAsync(bool usesControllers)
    {
        var builder =
            WebApplication.CreateBuilder(new WebApplicationOptions { EnvironmentName = Environments.Production });
        builder.WebHost.UseUrls($"http://127.0.0.1:{Environment.GetEnvironmentVariable("PORT")}");
        // The contract allows no signal handler and no event of the server's own, and a default host has both.
        builder.Services.AddSingleton<IHostLifetime, LifetimeWithoutSignals>();
        builder.Services.AddWide(options =>
        {
            options.Service = "conformance";
            options.Sampling.Rates[WideLevel.Info] = 0.5;
            options.Requests.Exclude.Add("/health/**");
        });
        builder.Logging.AddFilter("Microsoft.Hosting.Lifetime", LogLevel.None);
        if (usesControllers) builder.Services.AddControllers();

        var app = builder.Build();
        if (!usesControllers) app.UseWide();
        app.UseExceptionHandler(new ExceptionHandlerOptions { ExceptionHandler = MapBadInput });
        if (usesControllers) app.UseWide();
        app.UseWebSockets();
        if (usesControllers) app.MapControllers();
        else MapRoutes(app);
        return app.RunAsync();
    }

    private static void MapRoutes(WebApplication app)
    {
        app.MapMethods("/users/{id}", ["GET", "HEAD"], Routes.User);
        app.MapGet("/status/{code}", (int code) => Results.StatusCode(code));
        app.MapGet("/problem", Routes.Problem);
        app.MapGet("/crash", Routes.Crash);
        app.MapGet("/mapped", Routes.Mapped);
        app.MapGet("/redirect", () => Results.Redirect("/users/1"));
        app.MapGet("/not-found", () => Results.NotFound());
        app.MapGet("/stream", Routes.StreamAsync);
        app.MapGet("/broken", Routes.BrokenAsync);
        app.MapGet("/drip", Routes.DripAsync);
        app.MapGet("/slow", Routes.SlowAsync);
        app.MapGet("/late", Routes.Late);
        app.MapGet("/fork", Routes.ForkAsync);
        app.MapPost("/echo", Routes.EchoAsync);
        app.MapGet("/socket", Routes.SocketAsync);
        app.MapGet("/health", Routes.Health);
    }

    private static Task MapBadInput(HttpContext context)
    {
        var error = context.Features.Get<IExceptionHandlerFeature>()!.Error;
        if (error is not FormatException) ExceptionDispatchInfo.Throw(error);
        context.Response.StatusCode = StatusCodes.Status400BadRequest;
        return context.Response.WriteAsync("mapped");
    }

    private sealed class LifetimeWithoutSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
