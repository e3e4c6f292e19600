using System.Globalization;
using System.Text.Json;
using Wide.Encode;
using Wide.Values;

namespace Wide;

/// <summary>
/// An event as enrichers and sampling rules see it: finished, and not yet redacted. Its memory is reused afterwards, so
/// the compiler does not let it outlive the call. Paths are dotted, such as <c>http.status</c> or
/// <c>logs.0.message</c>.
/// </summary>
public readonly ref struct FinishedEvent
{
    private readonly Node? _root;

    internal FinishedEvent(Node root, WideLevel level)
    {
        _root = root;
        Level = level;
    }

    /// <summary>The event's level.</summary>
    public WideLevel Level { get; }

    /// <summary>The string at a path, if one stands there.</summary>
    public string? GetString(string path) => Find(path)?.AsString;

    /// <summary>The number at a path, if one stands there.</summary>
    public double? GetNumber(string path) => Find(path) is { Kind: Kind.Number } node ? node.Number : null;

    /// <summary>The boolean at a path, if one stands there.</summary>
    public bool? GetBoolean(string path) => Find(path) is { Kind: Kind.Boolean } node ? node.Number != 0 : null;

    /// <summary>A copy of whatever stands at a path, or of the whole event.</summary>
    public JsonElement? GetJson(string? path = null) =>
        (path is null ? _root : Find(path)) is { } node
            ? JsonElement.Parse(JsonBuffer.TextOf(node), JsonBuffer.Reading)
            : null;

    private Node? Find(ReadOnlySpan<char> path)
    {
        var node = _root;
        foreach (var step in path.Split('.'))
        {
            if (node is not { Kind: Kind.Array }) node = node?[Name.Of(path[step])];
            else if (!uint.TryParse(path[step], CultureInfo.InvariantCulture, out var index)) return null;
            else for (node = node.First; index > 0 && node is not null; index--) node = node.Next;
        }
        return node;
    }
}
