using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Wide.Tests;

public class CallTests
{
    private const string Parent = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

    [Theory]
    [InlineData(null, "Wide:Calls")]
    [InlineData(Parent, "Wide:Calls")]
    [InlineData(null, "Wide:Trace")]
    public async Task One_setting_makes_the_next_service_a_child_of_the_event(string? traceparent, string setting)
    {
        await using var site = await Site.StartAsync(
            app =>
            {
                app.UseWide();
                app.MapGet("/charges/{id}", () => "ok");
                app.MapGet("/", (HttpClient client) => client.GetStringAsync($"{app.Urls.Single()}/charges/7?a=b"));
            },
            builder =>
            {
                builder.Configuration[setting] = "true";
                var client = builder.Services.AddHttpClient("");
                if (setting == "Wide:Trace") client.AddWideRequestId();
            });
        if (traceparent is not null) site.Client.DefaultRequestHeaders.Add("traceparent", traceparent);
        await site.Client.GetStringAsync("/");
        await site.App.StopAsync();

        var caller = site.Events.Single(each => each.Text("http.path") == "/");
        var called = site.Events.Single(each => each.Text("http.path") == "/charges/7");
        Assert.Matches(traceparent?[3..35] ?? "^[0-9a-f]{32}$", caller.Text("trace_id"));
        Assert.Equal(
            (caller.Text("request_id"), caller.Text("trace_id"), caller.Text("span_id")),
            (called.Text("request_id"), called.Text("trace_id"), called.Text("parent_span_id")));
        Assert.Equal(setting == "Wide:Calls" ? ["GET /charges/:id ×1"] : [], caller.Steps("http"));
    }

    [Fact]
    public async Task Failed_requests_are_counted_and_the_one_that_ended_the_job_is_named()
    {
        await using var site = await Payments();
        var recorder = new Recorder(options => options.Calls = true);
        await using var wide = recorder.Wide;

        await Assert.ThrowsAsync<HttpRequestException>(() => wide.WithLogger("pay", async _ =>
        {
            site.Client.Send(new(HttpMethod.Get, "/down")).Dispose();
            using var impatience = new CancellationTokenSource();
            var slow = site.Client.GetAsync("/slow", impatience.Token);
            await impatience.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => slow);
            await site.Client.GetAsync("/cut");
        }));

        var written = Assert.Single(recorder.Events);
        Assert.Equal(["GET /down ×1 errors=1", "GET /slow ×1 errors=1", "GET /cut ×1 errors=1"], written.Steps("http"));
        written.Has("calls.steps.0.status", "504").Has("calls.error_step.name", "'GET /cut'")
            .Has("calls.steps.0.target", $"'{site.Client.BaseAddress!.Authority}'");
    }

    [Theory]
    [InlineData(true, null, "/ids", true)]
    [InlineData(false, null, "/ids", false)]
    [InlineData(true, "127.0.0.*", "/ids", true)]
    [InlineData(true, "**.internal", "/ids", false)]
    [InlineData(true, "127.0.0.*", "/elsewhere", false)]
    public async Task Only_the_chosen_hosts_get_the_ids(bool propagate, string? host, string path, bool getsThem)
    {
        await using var site = await Payments();
        await using var wide = new Recorder(options =>
        {
            (options.Calls, options.Propagate) = (true, propagate);
            if (host is not null) options.PropagateTo.Add(host);
        }).Wide;

        await wide.WithLogger("pay", async log => Assert.Equal(
            getsThem ? $"{log.RequestId} {log.OutgoingHeaders()["traceparent"]}" : " ",
            await site.Client.GetStringAsync(path)));
    }

    [Fact]
    public async Task A_tracer_that_records_the_request_keeps_its_own_traceparent()
    {
        await using var site = await Payments();
        await using var wide = new Recorder(options => options.Calls = true).Wide;
        var (isOurs, spans) = (new AsyncLocal<bool> { Value = true }, new List<string?>());
        using var tracer = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "System.Net.Http",
            Sample = (ref _) => isOurs.Value ? ActivitySamplingResult.AllDataAndRecorded : ActivitySamplingResult.None,
            ActivityStarted = activity => spans.Add(activity.Id),
        };
        ActivitySource.AddActivityListener(tracer);

        var sent = await wide.WithLogger("pay", _ => site.Client.GetStringAsync("/ids"), "r-1");
        Assert.Equal($"r-1 {Assert.Single(spans)}", sent);
    }

    [Fact]
    public async Task Calls_on_many_threads_are_all_counted_in_bounded_steps()
    {
        var recorder = new Recorder();
        await recorder.Wide.WithLogger("many", log => Parallel.ForAsync(0, 3000, async (n, _) =>
        {
            var call = log.StartCall(new("db", $"query {n}"));
            if (n == 7) call.Fail(new TimeoutException());
            await log.RecordCall(new("mail", "send"), async () => await Task.Yield());
            call.End();
        }));

        var written = Assert.Single(recorder.Events).Has("calls.db.count", "3000").Has("calls.mail.count", "3000");
        Assert.Equal(50, written.Find("calls.steps")?.GetArrayLength());
        Assert.Contains("query 7 ×1 errors=1", written.Steps("db"));
    }

    [Fact]
    public void RecordCall_passes_a_throw_on_and_names_its_step()
    {
        var (recorder, refusal) = (new Recorder(), new TimeoutException());
        void Send() => throw refusal;
        Assert.Same(refusal, Assert.Throws<TimeoutException>(
            () => recorder.Wide.WithLogger("receipt", log => log.RecordCall(new("mail", "send"), Send))));
        Assert.Single(recorder.Events).Has("calls.error_step", "{'kind':'mail','name':'send'}");
    }

    private static Task<Site> Payments() => Site.StartAsync(app =>
    {
        app.MapGet("/ids", (HttpRequest request) => $"{request.Headers["x-request-id"]} {request.Headers.TraceParent}");
        app.MapGet(
            "/elsewhere", (HttpRequest request) => Results.Redirect($"http://localhost:{request.Host.Port}/ids"));
        app.MapGet("/down", () => Results.StatusCode(504));
        app.MapGet("/slow", (CancellationToken left) => Task.Delay(Eventually.Patience, left));
        app.MapGet("/cut", (HttpContext context) => context.Abort());
    });
}
