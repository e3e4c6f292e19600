using System.Diagnostics;
using System.Text.Json;

namespace Wide.Tests;

public class LifecycleTests
{
    [Fact]
    public async Task Tasks_that_write_while_an_event_ends_lose_nothing_and_reach_no_other_event()
    {
        const int Events = 200, Writers = 4, Writes = 25;
        var recorder = new Recorder();
        var writers = new List<Task>();
        for (var number = 0; number < Events; number++)
        {
            var id = $"r{number}";
            using var log = recorder.Wide.CreateLogger(requestId: id);
            writers.AddRange(Enumerable.Range(0, Writers).Select(_ => Task.Run(() =>
            {
                for (var write = 0; write < Writes; write++) log.Append("owners", new { id });
            })));
            await Task.Yield();
        }
        await Task.WhenAll(writers);

        var byRequest = recorder.Events.GroupBy(each => each.Text("request_id")).ToList();
        Assert.Equal(Events, byRequest.Count);
        Assert.All(byRequest, events =>
        {
            Assert.Single(events, each => each.Find("late") is null);
            var owners =
                events.SelectMany(each => each.Find("owners")?.EnumerateArray() ?? Enumerable.Empty<JsonElement>());
            Assert.Equal(Enumerable.Repeat(events.Key, Writers * Writes), owners.Select(owner => owner.Text("id")));
        });
    }

    [Fact]
    public void A_kept_logger_does_not_write_into_the_event_that_reuses_its_buffers()
    {
        var recorder = new Recorder();
        var first = recorder.Wide.CreateLogger(requestId: "first");
        first.Emit();
        using (recorder.Wide.CreateLogger(requestId: "second"))
        {
            first.Set("stale", true);
            first.SetLevel(WideLevel.Fatal);
            first.Emit();
        }
        recorder.Events[1].Has("request_id", "'first'").Has("late", "true").Has("stale", "true");
        recorder.Events[2].Has("request_id", "'second'").Has("stale", null).Has("level", "'info'");
    }

    [Fact]
    public async Task An_asynchronous_job_is_current_until_it_ends_and_its_throw_is_recorded()
    {
        var recorder = new Recorder();
        var job = recorder.Wide.WithLogger("import", async log =>
        {
            await log.Time("read", async () => await Task.Yield());
            recorder.Wide.UseLogger().Increment("rows", 2);
            throw new IOException("no disk");
        }, "from-queue");
        Assert.Null(recorder.Wide.UseLogger().RequestId);
        await Assert.ThrowsAsync<IOException>(() => job);
        var written = Assert.Single(recorder.Events)
            .Has("request_id", "'from-queue'").Has("rows", "2").Has("outcome", "'error'")
            .Has("error.message", "'no disk'");
        Assert.NotNull(written.Find("timings.read"));
    }

    [Fact]
    public async Task A_fork_outlives_the_scope_of_its_job()
    {
        var (recorder, release) = (new Recorder(), new TaskCompletionSource());
        Task<int> fork;
        using (var job = recorder.Wide.BeginJob("parent"))
        {
            fork = recorder.Wide.UseLogger().Fork("child", async _ =>
            {
                await release.Task;
                recorder.Wide.UseLogger().Set("forked", true);
                return 7;
            });
            Assert.Same(job.Logger, recorder.Wide.UseLogger());
        }
        release.SetResult();
        Assert.Equal(7, await fork);
        recorder.Events[0].Has("operation", "'parent'").Has("forked", null);
        recorder.Events[1].Has("forked", "true").Has("late", null)
            .Has("request_id", $"'{recorder.Events[0].Text("request_id")}'");
    }

    [Theory, InlineData(true), InlineData(false)]
    public void A_job_takes_the_ids_of_an_activity_that_is_recorded(bool isRecorded)
    {
        var recorder = new Recorder();
        using var activity =
            new Activity("job") { ActivityTraceFlags = isRecorded ? ActivityTraceFlags.Recorded : default }.Start();
        recorder.Wide.WithLogger("job", _ => { });
        Assert.Equal(isRecorded ? activity.TraceId.ToString() : null, recorder.Events[0].Text("trace_id"));
        Assert.Equal(isRecorded ? activity.SpanId.ToString() : null, recorder.Events[0].Text("span_id"));
    }

    [Fact]
    public void An_enricher_that_logs_is_not_called_for_its_own_event()
    {
        Recorder recorder = null!;
        recorder = new Recorder(options => options.Enrich.Add(finished =>
        {
            recorder.Wide.Log.Info("enriching");
            return new { seen = finished.GetJson("user") };
        }));
        recorder.Wide.Log.Info(new { user = new { id = 1 } });
        Assert.Equal(2, recorder.Events.Length);
        recorder.Events[1].Has("seen", "{'id':1}");
    }

    [Fact]
    public void A_route_rule_gives_its_service_and_fields_and_other_paths_are_left_out()
    {
        var recorder = new Recorder(options =>
        {
            options.Requests.Include.Add("/api/**");
            options.Requests.Routes.Add(new("/api/pay*/**") { Service = "billing", Fields = new { team = "money" } });
        });
        recorder.Wide.StartRequest("GET", "/index.html").End();
        recorder.Wide.StartRequest("GET", "/api/payments/1?a=b").End();
        Assert.Single(recorder.Events).Has("service", "'billing'").Has("team", "'money'");
    }

    [Fact]
    public void A_wrong_option_is_refused_by_name_and_a_credential_is_not_shown()
    {
        static string Refusal(WideOptions options) =>
            Assert.Throws<ArgumentException>(() => new WideInstance(options)).Message;
        Assert.Equal(
            "wide: Sampling.Rates[Info] must be a fraction from 0 to 1, such as 0.1 for 10%, but is 10.",
            Refusal(new() { Sampling = { Rates = { [WideLevel.Info] = 10 } } }));
        Assert.Matches(
            "HttpDrain.BatchSize", Refusal(new() { Drains = { new HttpDrain("http://127.0.0.1") { BatchSize = 0 } } }));
        Assert.Matches("Protocol.*grpc", Refusal(
            new() { Drains = { new OtlpDrain { Endpoint = "http://127.0.0.1", Protocol = "grpc" } } }));
        Assert.Matches("^(?!.*hunter2).*URL", Refusal(new() { Drains = { new HttpDrain("app:hunter2@127.0.0.1") } }));
        Assert.Matches(
            "^(?!.*hunter2).*x-key",
            Refusal(
                new() { Drains = { new HttpDrain("http://127.0.0.1") { Headers = { ["x-key"] = "hunter2\n" } } } }));
    }
}
