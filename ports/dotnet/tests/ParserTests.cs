using System.Text.RegularExpressions;

namespace Wide.Tests;

/// <summary>Seeded property tests of what the port parses itself. They set variables, and so run alone.</summary>
[Collection(nameof(ParserTests)), CollectionDefinition(nameof(ParserTests), DisableParallelization = true)]
public class ParserTests
{
    private const string Traceparent = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

    private static readonly string[] Noise =
        ["", "0", "f", "F", "g", "-", " ", ",", "=", "%", "?", "/", "\n", "\t", "\ud800", "é", "٣"];

    private readonly Random _random = new(13);

    [Fact]
    public void Random_globs_match_as_specified()
    {
        string[] pieces = ["a", "a", "b", "/", "/", "*", "**", "/**", ".", "[", "é", "\n"];
        string Text() => "/" + string.Concat(_random.GetItems(pieces, _random.Next(7)));
        var matches = 0;
        for (var n = 0; n < 500; n++)
        {
            var glob = Text();
            var steps = glob.Split('/').Skip(1)
                .Select(step => step == "**" ? "(/.*)?" : "/" + Regex.Escape(step).Replace(@"\*", "[^/]*"));
            foreach (var path in new[] { Text(), glob.Replace("*", Text()[1..]) })
            {
                var isMatch = Regex.IsMatch(path, $@"(?s)^{string.Concat(steps)}\z");
                Assert.Equal((glob, path, isMatch), (glob, path, Matches(glob, path)));
                if (isMatch) matches++;
            }
        }
        Assert.InRange(matches, 200, 800);
    }

    // A matcher that tried every way to fill the stars would never end.
    [Theory, InlineData("**/a/", "a/"), InlineData("*a", "a")]
    public async Task Many_stars_do_not_hang(string unit, string filler)
    {
        var (glob, path) = ($"/{Repeat(unit, 30)}b", $"/{Repeat(filler, 20_000)}");
        var found = Task.Run(() => (Matches(glob, path), Matches(glob, path + "b")));
        Assert.Equal((false, true), await found.WaitAsync(Eventually.Patience));
    }

    [Fact]
    public void Garbled_headers_are_taken_only_when_valid()
    {
        var recorder = new Recorder();
        string[] samples =
        [
            Traceparent, $"01{Traceparent[2..]}-more", $"ff{Traceparent[2..]}", "req-1", Repeat("a", 128),
            $"{Traceparent[..36]}{Repeat("0", 16)}-01", $"00-{Repeat("0", 32)}{Traceparent[35..]}",
        ];
        for (var n = 0; n < 2000; n++)
        {
            var header = Garbled(samples);
            var request = recorder.Wide.StartRequest("GET", header, new(header, Traceparent: header));
            var isTraced = request.Logger.OutgoingHeaders().ContainsKey("traceparent");
            request.End();
            Assert.Equal(
                (header, Regex.IsMatch(header, @"^[A-Za-z0-9_.:/+=-]{1,128}\z"), IsTraceparent(header)),
                (header, request.RequestId == header, isTraced));
        }
        Assert.Equal(2000, recorder.Memory.Events.Count);
    }

    [Fact]
    public void A_garbled_level_in_the_environment_means_info() => WithGarbled(
        "WIDE_LEVEL", ["debug", "WARNING", "Critical"], name =>
        {
            var wanted = name.ToUpperInvariant() switch
            {
                "DEBUG" => WideLevel.Debug,
                "WARNING" => WideLevel.Warn,
                "CRITICAL" => WideLevel.Fatal,
                _ => WideLevel.Info,
            };
            Assert.Equal(wanted, Enum.GetValues<WideLevel>().First(new Recorder().Wide.IsEnabled));
        });

    // No event is written, so nothing is sent.
    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "http://127.0.0.1:4318/a?b=c")]
    [InlineData("OTEL_EXPORTER_OTLP_HEADERS", "x-key=a%20b,team=c")]
    [InlineData("OTEL_EXPORTER_OTLP_TIMEOUT", "10000")]
    [InlineData("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json")]
    [InlineData("OTEL_RESOURCE_ATTRIBUTES", "team=a%2Cb,zone=1")]
    public void Garbled_variables_give_a_drain_or_a_clear_refusal(string variable, string sample) => WithGarbled(
        variable, [sample], value =>
        {
            var fault = Record.Exception(() => new Recorder(options => options.Drains.Add(new OtlpDrain())));
            if (fault is null) return;
            Assert.NotEqual(sample, value);
            Assert.StartsWith("wide: ", Assert.IsType<ArgumentException>(fault).Message, StringComparison.Ordinal);
        });

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static bool Matches(string glob, string path)
    {
        var recorder = new Recorder(options => options.Requests.Include.Add(glob));
        recorder.Wide.StartRequest("GET", path).End();
        return recorder.Memory.Events.Count == 1;
    }

    private static bool IsTraceparent(string header) =>
        header.Split('-', 5) is [{ Length: 2 } version, { Length: 32 } trace, { Length: 16 } span, { Length: 2 } flags,
        .. var rest]
        && (version + trace + span + flags).All(char.IsAsciiHexDigitLower) && !header.Contains('\n')
        && version != "ff" && trace.Trim('0') != "" && span.Trim('0') != "" && (version != "00" || rest is []);

    private void WithGarbled(string variable, string[] samples, Action<string> check)
    {
        var saved = Environment.GetEnvironmentVariable(variable);
        try
        {
            for (var n = 0; n < 200; n++)
            {
                var value = Garbled(samples);
                Environment.SetEnvironmentVariable(variable, value);
                check(value);
            }
        }
        finally
        {
            Environment.SetEnvironmentVariable(variable, saved);
        }
    }

    /// <summary>A sample with up to three pieces replaced by noise, which is now and then very long.</summary>
    private string Garbled(string[] samples)
    {
        var text = samples[_random.Next(samples.Length)];
        for (var edits = _random.Next(4); edits > 0; edits--)
        {
            var noise = Repeat(Noise[_random.Next(Noise.Length)], _random.Next(100) == 0 ? 20_000 : 1);
            var at = _random.Next(text.Length + 1);
            text = text[..at] + noise + text[Math.Min(at + _random.Next(2), text.Length)..];
        }
        return text;
    }
}
