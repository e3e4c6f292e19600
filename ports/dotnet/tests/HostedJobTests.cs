using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Wide.Tests;

public class HostedJobTests
{
    private readonly MemoryDrain _memory = new();

    [Fact]
    public async Task Each_run_is_an_event_and_a_failure_stops_neither_the_host_nor_the_next_run()
    {
        var (runs, third) = (0, new TaskCompletionSource());
        using var host = Worker(services => services
            .AddWideJob("other", TimeSpan.FromDays(1), (_, _) => Task.CompletedTask)
            .AddWideJob("expire", TimeSpan.FromMilliseconds(1), async (scope, stopping) =>
            {
                scope.GetRequiredService<WideLogger>().Set("run", ++runs);
                if (runs == 1) throw new TimeoutException("The first fails");
                if (runs == 2) return;
                third.SetResult();
                await Task.Delay(Eventually.Patience, stopping);
            }));
        await host.StartAsync();
        await third.Task.WaitAsync(Eventually.Patience);
        await Eventually.Holds(() => _memory.Events.Any(each => each.Json.Text("operation") == "other"));
        await host.StopAsync();

        var events =
            _memory.Events.Select(each => each.Json).Where(each => each.Text("operation") == "expire").ToArray();
        Assert.Equal(
            ["1 error", "2 info", "3 warn"], events.Select(each => $"{each.Text("run")} {each.Text("level")}"));
        Assert.Equal(3, events.DistinctBy(each => each.Text("request_id")).Count());
        events[0].Has("error.message", "'The first fails'");
        events[2].Has("job", "{'schedule':'every 00:00:00.0010000','cancelled':true}").Has("error", null);
    }

    [Fact]
    public async Task A_queued_job_continues_the_trace_of_the_event_that_queued_it()
    {
        using var host = Worker(services => services.AddWide(options => options.Trace = true));
        var headers =
            host.Services.GetRequiredService<WideInstance>().WithLogger("queue", log => log.OutgoingHeaders());

        Assert.True(await host.Services.RunWideJobAsync("invoice", (_, _) => Task.CompletedTask, headers));
        Assert.False(await host.Services.RunWideJobAsync("broken", (_, _) => throw new TimeoutException()));

        var (queuer, job) = (_memory.Events[0].Json, _memory.Events[1].Json);
        job.Has("request_id", $"'{queuer.Text("request_id")}'").Has("parent_span_id", $"'{queuer.Text("span_id")}'");
        _memory.Events[2].Json.Has("outcome", "'error'");
    }

    [Fact]
    public void A_wrong_interval_is_refused_by_the_name_of_its_job() => Assert.Contains(
        "\"expire\"",
        Assert.Throws<ArgumentException>(
            () => new ServiceCollection().AddWideJob("expire", TimeSpan.Zero, (_, _) => Task.CompletedTask)).Message,
        StringComparison.Ordinal);

    private IHost Worker(Action<IServiceCollection> add)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.SetMinimumLevel(LogLevel.Warning);
        add(builder.Services.AddWide(options =>
        {
            options.ExitHooks = false;
            options.Drains.Add(_memory);
        }));
        return builder.Build();
    }
}
