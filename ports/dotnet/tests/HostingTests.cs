using System.Diagnostics;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Wide.Tests;

public class HostingTests
{
    private const string TraceId = "4bf92f3577b34da6a3ce929d0e0e4736";

    [Fact]
    public async Task The_context_injection_and_the_ambient_logger_are_one_event()
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/", (HttpContext context, WideLogger injected, IServiceScopeFactory scopes) =>
            {
                using (var scope = scopes.CreateScope())
                {
                    scope.ServiceProvider.GetRequiredService<WideLogger>().Append("via", "scope");
                }
                context.UseLogger().Append("via", "context");
                injected.Append("via", "injection");
                WideLog.UseLogger().Append("via", "ambient");
            });
        });
        (await site.VisitAsync("/")).Event.Has("via", "['scope','context','injection','ambient']");
    }

    [Fact]
    public async Task Options_bind_from_configuration()
    {
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/{page}", (WideLogger log) => log.Set("pin", 1234));
        }, builder => builder.Configuration.AddCommandLine([
            "Wide:Service=shop", "Wide:Level=debug", "Wide:Redact:Keys:0=pin", "Wide:Sampling:Rates:info=0",
            "Wide:ExitTimeout=00:00:05", "Wide:Sampling:Keep:0:Path=/kept",
            "Wide:Requests:Routes:0:Path=/kept", "Wide:Requests:Routes:0:Service=admin",
        ]));
        await site.Client.GetAsync("/other");
        (await site.VisitAsync("/kept")).Event.Has("service", "'admin'").Has("pin", "'[REDACTED]'");
        Assert.Equal(1, site.App.Services.GetRequiredService<WideInstance>().Stats().SampledOut);
    }

    [Theory]
    [InlineData("Wide:Limits:Depth=1", "Limits.Depth"), InlineData("Wide:Servise=shop", "Servise")]
    [InlineData("Wide:Level=loud", "Wide:Level"), InlineData("Wide:Sampling:Rates:loud=1", "loud")]
    [InlineData("Wide:Sampling:Keep:0:Stauts=400", "Stauts"), InlineData("Wide:Redact=false", "Wide:Redact")]
    [InlineData("Wide:Redact:Keys=pin", "Wide:Redact:Keys")]
    public async Task A_wrong_option_stops_the_start_and_is_named(string setting, string name)
    {
        var refusal = await Assert.ThrowsAnyAsync<Exception>(
            () => Site.StartAsync(_ => { }, builder => builder.Configuration.AddCommandLine([setting])));
        Assert.Contains(name, refusal.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_READMEs_settings_bind()
    {
        var settings = File.ReadAllText(Port.PathOf("README.md"))
            .Split("## Options")[1].Split("```json\n")[1].Split("```")[0];
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/admin/pin", (WideLogger log) =>
            {
                log.Set("pin", 1234);
                return Results.BadRequest();
            });
        }, builder => builder.Configuration.AddJsonStream(new MemoryStream(Encoding.UTF8.GetBytes(settings))));
        (await site.VisitAsync("/admin/pin")).Event.Has("service", "'admin'").Has("pin", "'[REDACTED]'");
    }

    [Fact]
    public async Task UseWide_says_what_is_missing()
    {
        await using var app = WebApplication.CreateSlimBuilder().Build();
        Assert.Matches("AddWide", Assert.Throws<InvalidOperationException>(() => app.UseWide()).Message);
    }

    [Fact]
    public async Task The_ids_are_those_of_the_requests_activity_and_are_passed_on()
    {
        await using var collector = await Collector.StartAsync();
        await using var site = await Site.StartAsync(app =>
        {
            app.UseWide();
            app.MapGet("/", async (IHttpClientFactory clients) =>
            {
                await clients.CreateClient("next").GetAsync(collector.Url);
                return Activity.Current!.SpanId.ToString();
            });
        }, builder => builder.Services.AddHttpClient("next").AddWideRequestId());
        site.Client.DefaultRequestHeaders.Add("traceparent", $"00-{TraceId}-00f067aa0ba902b7-00");
        site.Client.DefaultRequestHeaders.Add("x-request-id", "r-1");
        var (_, spanId, written) = await site.VisitAsync("/");
        written.Has("trace_id", $"'{TraceId}'").Has("span_id", $"'{spanId}'")
            .Has("parent_span_id", "'00f067aa0ba902b7'");
        var headers = Assert.Single(collector.Posts).Headers;
        Assert.Equal("r-1", headers["x-request-id"]);
        Assert.Matches($"^00-{TraceId}-[0-9a-f]{{16}}-00$", headers["traceparent"]);
    }

    [Fact]
    public async Task A_host_without_a_server_interrupts_its_open_jobs_and_flushes_as_it_stops()
    {
        await using var collector = await Collector.StartAsync();
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        builder.Services.AddWide(options =>
        {
            (options.ExitHooks, options.ExitTimeout) = (false, Eventually.Patience);
            options.Drains.Add(new HttpDrain(collector.Url) { Interval = TimeSpan.FromHours(1) });
        });
        using var host = builder.Build();
        await host.StartAsync();
        _ = host.Services.GetRequiredService<WideInstance>()
            .WithLogger("endless", _ => new TaskCompletionSource().Task);
        await host.StopAsync();
        Assert.Single(collector.Accepted).Has("operation", "'endless'").Has("outcome", "'interrupted'");
    }
}
