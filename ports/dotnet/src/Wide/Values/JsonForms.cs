using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Wide.Values;

/// <summary>
/// Converts values that write their own JSON. It is read back, so that it is merged, masked and limited.
/// </summary>
internal static class JsonForms
{
    private const int MostDepth = 256;

    private static readonly JsonWriterOptions Writing =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, MaxDepth = MostDepth };

    public static Node Read(Snapshot snapshot, object value, int depth) => value switch
    {
        JsonElement element => Convert(snapshot, element, depth),
        JsonDocument document => Convert(snapshot, document.RootElement, depth),
        JsonNode node => Capture(snapshot, node, static (json, node) => node.WriteTo(json), depth),
        _ => Capture(snapshot, value, Converters.Write, depth),
    };

    /// <summary>Converts the one value that a callback writes. It never throws.</summary>
    public static Node Capture<TState>(Snapshot snapshot, TState state, Action<Utf8JsonWriter, TState> write, int depth)
    {
        // Neither is pooled: a callback that keeps its writer must not reach a later event through it.
        var buffer = new BoundedBuffer(snapshot.Limits.Budget * 4);
        try
        {
            using (var writer = new Utf8JsonWriter(buffer, Writing)) write(writer, state);
            using var document = JsonDocument.Parse(buffer.Written, new JsonDocumentOptions { MaxDepth = MostDepth });
            return Convert(snapshot, document.RootElement, depth);
        }
        catch (Exception)
        {
            return Node.Of(buffer.HasOverflowed ? Node.Truncated : Snapshot.Unreadable);
        }
    }

    private static Node Convert(Snapshot snapshot, JsonElement element, int depth)
    {
        if (depth > snapshot.Limits.Depth) return snapshot.Value(null, depth)!;
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var members = Node.Object();
                foreach (var member in element.EnumerateObject())
                {
                    if (!snapshot.HasRoom(members)) break;
                    var name = snapshot.NameOf(Unescape(JsonMarshal.GetRawUtf8PropertyName(member)));
                    members.Put(name, Convert(snapshot, member.Value, depth + 1));
                }
                return members;
            case JsonValueKind.Array:
                var items = Node.Array();
                foreach (var item in element.EnumerateArray())
                {
                    if (!snapshot.HasRoom(items)) break;
                    items.Add(Convert(snapshot, item, depth + 1));
                }
                return items;
            case JsonValueKind.String:
                return snapshot.Text(Unescape(JsonMarshal.GetRawUtf8Value(element)[1..^1]));
            case JsonValueKind.Number:
                if (element.TryGetInt64(out var integer)) return snapshot.Typed(integer, depth)!;
                return JsonMarshal.GetRawUtf8Value(element).ContainsAny(".eE"u8)
                    ? snapshot.Typed(element.GetDouble(), depth)!
                    : snapshot.Text(element.GetRawText());
            case JsonValueKind.True or JsonValueKind.False:
                return snapshot.Typed(element.GetBoolean(), depth)!;
            default:
                return snapshot.Value(null, depth)!;
        }
    }

    // JsonElement refuses broken Unicode, which must be repaired instead. JSON's escapes are among those of Regex.
    private static string Unescape(ReadOnlySpan<byte> raw) => Regex.Unescape(Encoding.UTF8.GetString(raw));

    private sealed class BoundedBuffer(long mostBytes) : IBufferWriter<byte>
    {
        private readonly ArrayBufferWriter<byte> _bytes = new();

        public bool HasOverflowed { get; private set; }

        public ReadOnlyMemory<byte> Written => _bytes.WrittenMemory;

        public void Advance(int count) => _bytes.Advance(count);

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

        public Memory<byte> GetMemory(int sizeHint = 0)
        {
            // The writer asks for three bytes a character, whatever it then needs.
            HasOverflowed |= _bytes.WrittenCount + (sizeHint / 3L) > mostBytes;
            return HasOverflowed
                ? throw new InvalidOperationException("The value is too large.")
                : _bytes.GetMemory(sizeHint);
        }
    }
}
