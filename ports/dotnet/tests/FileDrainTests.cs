using System.Text.Json;

namespace Wide.Tests;

public sealed class FileDrainTests : IDisposable
{
    private const string Own = "{\"wide\":1}\n";

    private readonly string _folder = Directory.CreateTempSubdirectory("wide-files-").FullName;
    private readonly Clock _clock = new();

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Each_UTC_day_has_a_file_in_a_folder_that_git_ignores_and_that_may_be_deleted()
    {
        var log = LogTo(new() { Directory = _folder });
        log.Info("first");
        Directory.Delete(_folder, recursive: true);
        log.Info("second");
        _clock.Now = _clock.Now.AddHours(1);
        log.Info("third");

        Assert.Equal(["second"], MessagesIn("2026-03-03.jsonl"));
        Assert.Equal(["third"], MessagesIn("2026-03-04.jsonl"));
        Assert.Equal("*\n", File.ReadAllText(PathOf(".gitignore")));
    }

    [Fact]
    public async Task Several_writers_rotate_and_lose_nothing()
    {
        var logs =
            Enumerable.Range(0, 4).Select(_ => LogTo(new() { Directory = _folder, FileBytes = 50_000 })).ToArray();
        await Task.WhenAll(logs.Select(log => Task.Factory.StartNew(
            () => Enumerable.Range(0, 1000).ToList().ForEach(_ => log.Info("a")), TaskCreationOptions.LongRunning)));

        Assert.Equal(4000, Names().Sum(name => MessagesIn(name).Length));
        // Each writer may add a line to a file that has just filled.
        Assert.All(Names(), name => Assert.InRange(new FileInfo(PathOf(name)).Length, 1, 51_000));
    }

    [Theory]
    [InlineData(int.MaxValue, "01-02 03-01.10 03-01.2 03-03")]
    [InlineData(2, "01-02 03-01.10 03-03")]
    public void Only_its_own_old_files_are_deleted(int keepFiles, string left)
    {
        foreach (var name in new[] { "01-01", "03-01.2", "03-01.10" })
        {
            File.WriteAllText(PathOf($"2026-{name}.jsonl"), Own);
        }
        File.WriteAllText(PathOf("2026-01-02.jsonl"), "{}\n");
        LogTo(new() { Directory = _folder, KeepFiles = keepFiles }).Info("a");

        Assert.Equal(left.Split(' ').Select(name => $"2026-{name}.jsonl"), Names());
        Assert.NotEqual("*\n", File.ReadAllText(PathOf(".gitignore")));
    }

    [Fact]
    public void Half_a_line_is_ended()
    {
        File.WriteAllText(PathOf("2026-03-03.jsonl"), Own[..5]);
        LogTo(new() { Directory = _folder }).Info("a");
        Assert.Equal("a", JsonElement.Parse(File.ReadAllLines(PathOf("2026-03-03.jsonl"))[1]).Text("message"));
    }

    [Fact]
    public void A_wrong_option_is_named()
    {
        File.WriteAllText(PathOf("file"), "");
        var wrong = new Dictionary<string, FileDrain>
        {
            ["Directory"] = new() { Directory = PathOf("file") },
            ["FileBytes"] = new() { FileBytes = 1 },
            ["KeepDays"] = new() { KeepDays = 0 },
            ["KeepFiles"] = new() { KeepFiles = 0 },
            ["Format"] = new() { Format = WideFormat.Pretty },
        };
        foreach (var (option, drain) in wrong)
        {
            Assert.Matches($"FileDrain.{option} must", Assert.Throws<ArgumentException>(() => LogTo(drain)).Message);
        }
    }

    private OneLineLog LogTo(FileDrain drain) =>
        new WideInstance(new() { ExitHooks = false, Clock = _clock, Drains = { drain } }).Log;

    private string PathOf(string name) => Path.Combine(_folder, name);

    private string[] Names() =>
        [.. Directory.GetFiles(_folder, "*.jsonl").Select(path => Path.GetFileName(path))
            .Order(StringComparer.Ordinal)];

    private string[] MessagesIn(string name) =>
        [.. File.ReadLines(PathOf(name)).Select(line => JsonElement.Parse(line).Text("message")!)];

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2026, 3, 3, 23, 0, 0, default);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
