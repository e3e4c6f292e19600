using System.Diagnostics;
using System.Text.Json;

namespace Wide.Tests;

public class ProcessTests
{
    [Theory, InlineData("return", 0), InlineData("exit", 3), InlineData("crash", 134), InlineData("signal", 143)]
    public async Task However_the_process_ends_all_events_arrive_and_its_status_stays(string how, int status)
    {
        await using var collector = await Collector.StartAsync();
        var ended = await RunAsync(["end", how, collector.Url]);
        Assert.Equal(status, ended.Status);
        Assert.All([collector.Accepted, ended.Events], events =>
        {
            Assert.Equal(10, events.Length);
            events[^1].Has("outcome", "'interrupted'").Has("open", "true");
        });
    }

    [Theory, InlineData("own-handler"), InlineData("host")]
    public async Task Whoever_handles_the_signal_keeps_control_and_its_events_stay_open(string program)
    {
        var ended = await RunAsync([program]);
        Assert.Equal(0, ended.Status);
        Assert.Single(ended.Events, each => each.Find("outcome") is not null).Has("outcome", "'ok'");
    }

    [Fact]
    public async Task When_the_reader_of_the_pipe_dies_drops_are_counted_with_one_warning()
    {
        using var child = Start(["dead-pipe"], []);
        child.StandardOutput.Close();
        child.StandardInput.Close();
        var warnings = await child.StandardError.ReadToEndAsync();
        await child.WaitForExitAsync();
        Assert.Equal((100, "wide: the drain \"stdout\" is dropping events: Broken pipe\n"), (child.ExitCode, warnings));
    }

    [Fact]
    public async Task The_environment_configures_a_process_that_does_not()
    {
        var ended = await RunAsync([], "OTEL_SERVICE_NAME=shop", "WIDE_SERVICE=", "DOTNET_ENVIRONMENT=qa",
            "LOG_LEVEL=Verbose", "AWS_REGION=eu");
        Assert.Single(ended.Events).Has("service", "'shop'").Has("environment", "'qa'").Has("region", "'eu'")
            .Has("version", null);
    }

    [Theory, InlineData("LOG_LEVEL"), InlineData("WIDE_LEVEL")]
    public async Task An_unknown_level_is_reported_and_no_logging_call_throws(string variable)
    {
        var ended = await RunAsync([], $"{variable}=loud");
        Assert.Equal((0, ""), (ended.Status, ended.Output));
        Assert.Matches($"^wide: {variable}.*loud", ended.Errors);
    }

    [Fact]
    public async Task The_tree_has_colour_when_asked() => Assert.Matches(
        @"\e\[2mDEBUG\e\[0m .*Wide.Tests.*hello",
            (await RunAsync([], "WIDE_LEVEL=debug", "WIDE_FORMAT=pretty", "FORCE_COLOR=1")).Output);

    [Fact]
    public async Task The_standard_variables_configure_OTLP()
    {
        await using var collector = await Collector.StartAsync();
        await RunAsync(
            ["otlp"], $"OTEL_EXPORTER_OTLP_LOGS_ENDPOINT={collector.Url}/own", "OTEL_EXPORTER_OTLP_HEADERS=x-key=a%20b",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/json", "OTEL_EXPORTER_OTLP_COMPRESSION=gzip",
                "OTEL_RESOURCE_ATTRIBUTES=team=a%2Cb");
        var post = Assert.Single(collector.Posts);
        Assert.Equal(("/own", "a b", "gzip"), (post.Path, post.Headers["x-key"], post.Headers["content-encoding"]));
        JsonElement.Parse(post.Body)
            .Has("resourceLogs.0.resource.attributes.0", "{'key':'team','value':{'stringValue':'a,b'}}");
    }

    private static Process Start(string[] args, string[] variables)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, [typeof(ChildProcess).Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        // A process that is ended by a signal would leave its diagnostics socket behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        foreach (var pair in variables.Select(variable => variable.Split('=', 2))) start.Environment[pair[0]] = pair[1];
        return Process.Start(start)!;
    }

    private static async Task<Ended> RunAsync(string[] args, params string[] variables)
    {
        using var child = Start(args, variables);
        var texts = await Task.WhenAll(child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync());
        await child.WaitForExitAsync();
        return new(child.ExitCode, texts[0], texts[1]);
    }

    private sealed record Ended(int Status, string Output, string Errors)
    {
        public JsonElement[] Events =>
            [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
    }
}
