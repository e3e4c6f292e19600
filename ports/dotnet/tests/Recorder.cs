using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wide.Tests;

/// <summary>An instance whose events are kept in memory.</summary>
internal sealed class Recorder
{
    public Recorder(Action<WideOptions>? configure = null)
    {
        var options = new WideOptions { Service = "test", ExitHooks = false, Drains = { Memory } };
        configure?.Invoke(options);
        Wide = new WideInstance(options);
    }

    public WideInstance Wide { get; }

    public MemoryDrain Memory { get; } = new(1_000_000);

    public JsonElement[] Events => [.. Memory.Events.Select(each => each.Json)];

    /// <summary>The one event that these writes make.</summary>
    public static JsonElement EventOf(Action<WideLogger> write, Action<WideOptions>? configure = null)
    {
        var recorder = new Recorder(configure);
        using (var log = recorder.Wide.CreateLogger()) write(log);
        return Assert.Single(recorder.Events);
    }
}

internal static class JsonAsserts
{
    public static JsonElement? Find(this JsonElement root, string path)
    {
        foreach (var step in path.Split('.', StringSplitOptions.RemoveEmptyEntries))
        {
            if (root.ValueKind == JsonValueKind.Array) root = root[int.Parse(step, null)];
            else if (!root.TryGetProperty(step, out root)) return null;
        }
        return root;
    }

    /// <summary>Each step of one kind, with its count, and its failures and open calls if it has any.</summary>
    public static string[] Steps(this JsonElement root, string kind) =>
    [
        .. (root.Find("calls.steps")?.EnumerateArray().AsEnumerable() ?? [])
            .Where(step => step.Text("kind") == kind)
            .Select(step => $"{step.Text("name")} ×{step.Text("count")}"
                + (step.Text("errors") is { } errors ? $" errors={errors}" : "")
                + (step.Text("unfinished") is { } open ? $" unfinished={open}" : "")),
    ];

    public static string? Text(this JsonElement root, string path) => root.Find(path)?.ToString();

    /// <summary>
    /// Asserts the JSON at a path, written with single quotes, or with null that nothing stands there.
    /// </summary>
    public static JsonElement Has(this JsonElement root, string path, string? json)
    {
        var (found, wanted) = (root.Find(path)?.GetRawText(), json?.Replace('\'', '"'));
        var isEqual = found is null || wanted is null
            ? found == wanted
            : JsonNode.DeepEquals(JsonNode.Parse(found), JsonNode.Parse(wanted));
        Assert.True(isEqual, $"{path}: wanted {wanted ?? "nothing"}, found {found ?? "nothing"} in {root}");
        return root;
    }
}

internal static class Eventually
{
    /// <summary>Long enough that only a hang reaches it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static async Task Holds(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!condition()) await Task.Delay(5, patience.Token);
    }
}
