using System.Text;
using System.Text.Json;

namespace Wide.Conformance;

/// <summary>Reads scenarios on standard input. It judges nothing.</summary>
internal static class Driver
{
    private static readonly JsonDocumentOptions Reading = new() { MaxDepth = 1024 };
    private static readonly Stream Output = Console.OpenStandardOutput();

    public static void Run()
    {
        using var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8, false, 1 << 16);
        Scenario? scenario = null;
        while (input.ReadLine() is { } line)
        {
            var op = JsonElement.Parse(line, Reading);
            if (op.Text("op") == "init") scenario = Begin(op);
            else if (op.Text("op") == "end") Output.Write("{\"end\":true}\n"u8);
            else scenario?.Perform(op);
        }
    }

    public static void Report(ReadOnlySpan<byte> json) => Output.Write([.. "{\"report\":"u8, .. json, .. "}\n"u8]);

    public static JsonElement? Member(this JsonElement spec, string name) =>
        spec.TryGetProperty(name, out var member) ? member : null;

    public static string? Text(this JsonElement spec, string name) => spec.Member(name)?.GetString();

    public static IEnumerable<JsonElement> Items(this JsonElement spec, string name) =>
        spec.Member(name)?.EnumerateArray() ?? Enumerable.Empty<JsonElement>();

    private static Scenario? Begin(JsonElement init)
    {
        try
        {
            return new Scenario(init);
        }
        catch (Exception refusal) when (refusal is ArgumentException or FormatException)
        {
            Report("\"rejected\""u8);
            return null;
        }
    }
}
