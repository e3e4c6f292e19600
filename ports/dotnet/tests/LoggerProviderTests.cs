using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Wide.Tests;

public class LoggerProviderTests
{
    [Fact]
    public async Task A_call_becomes_a_line_with_its_category_values_and_scopes() => (await InRequestAsync(logger =>
    {
        logger.LogDebug("Too low");
        using var scope = logger.BeginScope("Tenant {Tenant}", "acme");
        logger.LogWarning(new EventId(7, "Slow"), "Order {Id} in {category}", 42, "toys");
    }))
        .Has("level", "'warn'").Has("logs.0.message", "'Order 42 in toys'")
        .Has(
            "logs.0.fields",
            "{'category':'Shop','event_id':7,'event_name':'Slow','Tenant':'acme','Id':42,'category#2':'toys'}");

    [Fact]
    public async Task The_first_exception_at_error_is_the_events_own() => (await InRequestAsync(logger =>
    {
        logger.LogWarning(new IOException("a"), "Retrying");
        logger.LogError(new IOException("b"), "Gave up");
        logger.LogCritical(new IOException("c"), "Worse");
    }))
        .Has("level", "'fatal'").Has("error.message", "'b'").Has("logs.0.fields.error.message", "'a'")
        .Has("logs.1.message", "'Gave up'").Has("logs.1.fields.error", null).Has("logs.2.fields.error.message", "'c'");

    [Fact]
    public async Task A_value_that_is_masked_for_its_name_does_not_show_in_the_message()
    {
        var written = await InRequestAsync(logger =>
        {
            logger.LogInformation("Signed in with {Password}", "hunter2");
            logger.LogInformation("Got {@Login}", new { name = "ann", password = "hunter2" });
        });
        written.Has("logs.0.message", "'Signed in with {Password}'").Has("logs.1.fields.Login.name", "'ann'");
        Assert.DoesNotContain("hunter2", written.GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_formatter_that_throws_fails_no_request() =>
        (await InRequestAsync(
            logger => logger.Log(LogLevel.Information, 0, 1, null, (_, _) => throw new FormatException())))
            .Has("http.status", "200").Has("logs.0.message", "'[Unreadable]'");

    [Fact]
    public async Task Outside_a_request_a_call_is_an_event_of_its_own_and_the_console_is_replaced()
    {
        await using var site = await Site.StartAsync(app => app.UseWide());
        site.App.Services.GetRequiredService<ILoggerFactory>().CreateLogger("Boot")
            .LogError(new IOException("a"), "Port {Port}", 80);
        Assert.Single(site.Events).Has("message", "'Port 80'").Has("Port", "80").Has("category", "'Boot'")
            .Has("level", "'error'").Has("error.message", "'a'").Has("outcome", null);
        Assert.DoesNotContain(
            site.App.Services.GetServices<ILoggerProvider>(), each => each.GetType().Name == "ConsoleLoggerProvider");
    }

    [Fact]
    public async Task Configuration_can_turn_the_frameworks_own_lines_back_on()
    {
        await using var site = await Site.StartAsync(
            app => app.UseWide(),
            builder =>
                builder.Configuration.AddCommandLine(["Logging:Wide:LogLevel:Microsoft.AspNetCore=Information"]));
        await site.Client.GetAsync("/");
        Assert.Contains(site.Events, each => each.Text("category") == "Microsoft.AspNetCore.Hosting.Diagnostics");
    }

    private static async Task<JsonElement> InRequestAsync(Action<ILogger> write)
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/", (ILoggerFactory loggers) => write(loggers.CreateLogger("Shop")));
        });
        return (await site.VisitAsync("/")).Event;
    }
}
