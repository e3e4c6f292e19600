using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wide.Encode;

/// <summary>
/// Writes an event for people: a headline, then the error with its why and fix, then the fields and lines.
/// </summary>
internal sealed partial class Tree(bool hasColor)
{
    private const int Bold = 1, Dim = 2, Red = 31, Green = 32, Yellow = 33, Cyan = 36;
    private const int ShownFrames = 5;

    private static readonly string[] InHeadline =
        ["wide", "timestamp", "level", "service", "request_id", "message", "operation", "duration_ms", "outcome"];
    private static readonly string[] Guidance = ["why", "fix", "link"];
    private static readonly string[] ShownApart =
        ["name", "message", "status", "stack", "cause", "errors", .. Guidance];

    [GeneratedRegex(@"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")]
    private static partial Regex Unprintable { get; }

    [GeneratedRegex("""^[^\s"=\\]+\z""")]
    private static partial Regex BareValue { get; }

    [GeneratedRegex("""[\s"=]""")]
    private static partial Regex UnfitForKey { get; }

    /// <summary>Escapes what could move a terminal's cursor, fake a line or turn text around.</summary>
    public static string Printable(string text) => Unprintable.Replace(
        text, match => match.Value == "\n" ? "\\n" : $"\\u{(int)match.Value[0]:x4}");

    public string Format(JsonElement root)
    {
        var branches = Branches(root).ToList();
        var text = new StringBuilder().AppendJoin(' ', Headline(root));
        foreach (var (index, rows) in branches.Index())
        {
            var (corner, stem) = index < branches.Count - 1 ? ("├─", "│ ") : ("└─", "  ");
            text.Append(CultureInfo.InvariantCulture, $"\n  {Paint(Dim, corner)} ")
                .AppendJoin($"\n  {Paint(Dim, stem)} ", rows);
        }
        return text.ToString();
    }

    private IEnumerable<string> Headline(JsonElement root)
    {
        var (level, http) = (root.Text("level")!, root.Member("http"));
        yield return Paint(Dim, root.Text("timestamp")![11..23]);
        yield return Paint(ColorOf(level), level.ToUpperInvariant().PadRight(5));
        yield return Paint(Cyan, $"[{root.Text("service")}]");
        string?[] subject =
            [http.Text("method"), http.Text("path"), http.Text("status"), root.Text("operation"), root.Text("message")];
        foreach (var part in subject.Where(part => !string.IsNullOrEmpty(part))) yield return Paint(Bold, part!);
        if (root.Text("outcome") is { } outcome) yield return Paint(Dim, $"{outcome} in {root.Text("duration_ms")} ms");
        yield return Paint(Dim, root.Text("request_id")!);
    }

    private IEnumerable<IEnumerable<string>> Branches(JsonElement root)
    {
        if (root.TryGetProperty("error", out var error)) yield return Explain("error", error);
        if (root.Member("http").MembersExcept("method", "path", "status").ToList() is [_, ..] http)
        {
            yield return [Row(Cyan, "http", Pairs(http.SelectMany(member => Leaves(member.Value, member.Name))))];
        }
        foreach (var member in root.MembersExcept([.. InHeadline, "error", "http", "logs"]))
        {
            yield return [Row(Cyan, member.Name, Show(member.Value))];
        }
        foreach (var line in root.Member("logs").Items())
        {
            var level = line.Text("level")!;
            var fields = line.TryGetProperty("fields", out var given) ? $" {Show(given)}" : "";
            var time = Paint(Dim, $"+{line.Text("at_ms")} ms");
            yield return [$"{time} {Row(ColorOf(level), level, Show(line.Member("message")))}{fields}"];
        }
    }

    private IEnumerable<string> Explain(string label, JsonElement error)
    {
        var details = error.MembersExcept(ShownApart).Select(member => member.Name);
        var frames = (error.Text("stack") ?? "").Split('\n', StringSplitOptions.TrimEntries)
            .Where(frame => frame.StartsWith("at ", StringComparison.Ordinal));
        IEnumerable<string> rows =
        [
            .. Guidance.Where(name => error.TryGetProperty(name, out _)).Concat(details)
                .Select(name => Row(name == "fix" ? Green : Yellow, name, Show(error.Member(name)))),
            .. frames.Take(ShownFrames).Select(frame => Paint(Dim, frame)),
            .. error.Member("errors").Items().SelectMany(member => Explain("error", member)),
            .. error.TryGetProperty("cause", out var cause) ? Explain("cause", cause) : [],
        ];
        var title = Paint(Bold, $"{error.Text("name")}: {error.Text("message")}");
        return [Row(Red, label, title), .. rows.Select(row => $"  {row}")];
    }

    private static string Show(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object ? Pairs(Leaves(value, "")) : Printable(value.Text()!);

    private static string Pairs(IEnumerable<(string Path, JsonElement Value)> leaves) =>
        string.Join(' ', leaves.Select(leaf => Pair(leaf.Path, leaf.Value)));

    private static string Pair(string path, JsonElement value)
    {
        var isBare = value.ValueKind == JsonValueKind.String && BareValue.IsMatch(value.GetString()!);
        var text = isBare ? value.GetString()! : value.GetRawText();
        return Printable(path == "" ? text : $"{UnfitForKey.Replace(path, "_")}={text}");
    }

    private static IEnumerable<(string, JsonElement)> Leaves(JsonElement value, string path)
    {
        var items = value.Items().Select((item, index) => (Name: $"{index}", Value: item));
        return value.MembersExcept().Select(member => (member.Name, member.Value)).Concat(items)
            .SelectMany(child => Leaves(child.Value, path == "" ? child.Name : $"{path}.{child.Name}"))
            .DefaultIfEmpty((path, value));
    }

    private static int ColorOf(string level) => level switch
    {
        "info" => Green,
        "warn" => Yellow,
        "error" or "fatal" => Red,
        _ => Dim,
    };

    private string Row(int color, string name, string text) => $"{Paint(color, $"{name}:")} {text}";

    private string Paint(int color, string text) => hasColor ? $"\e[{color}m{Printable(text)}\e[0m" : Printable(text);
}
