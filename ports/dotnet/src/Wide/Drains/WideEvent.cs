using System.Text;
using System.Text.Json;
using Wide.Encode;

namespace Wide;

/// <summary>
/// An event as it is handed to a drain: redacted, limited and encoded, in a buffer that is then reused.
/// </summary>
public readonly ref struct EncodedEvent
{
    internal EncodedEvent(WideLevel level, bool hasAudit, ReadOnlySpan<byte> utf8Json)
    {
        (Level, HasAudit) = (level, hasAudit);
        Utf8Json = utf8Json;
    }

    /// <summary>The event's level.</summary>
    public WideLevel Level { get; }

    /// <summary>Whether it holds audit entries.</summary>
    public bool HasAudit { get; }

    /// <summary>Its line of JSON, without the line's end.</summary>
    public ReadOnlySpan<byte> Utf8Json { get; }

    /// <summary>A copy that may be kept.</summary>
    public WideEvent ToEvent() => new(Level, HasAudit, Utf8Json.ToArray());
}

/// <summary>A written event, which may be kept.</summary>
public sealed class WideEvent
{
    private readonly byte[] _utf8Json;
    private object? _parsed;

    internal WideEvent(WideLevel level, bool hasAudit, byte[] utf8Json) =>
        (Level, HasAudit, _utf8Json) = (level, hasAudit, utf8Json);

    /// <inheritdoc cref="EncodedEvent.Level" />
    public WideLevel Level { get; }

    /// <inheritdoc cref="EncodedEvent.HasAudit" />
    public bool HasAudit { get; }

    /// <inheritdoc cref="EncodedEvent.Utf8Json" />
    public ReadOnlyMemory<byte> Utf8Json => _utf8Json;

    /// <summary>The event, parsed when first asked for.</summary>
    public JsonElement Json => (JsonElement)(_parsed ??= JsonElement.Parse(_utf8Json, JsonBuffer.Reading));

    /// <summary>Its line of JSON.</summary>
    public override string ToString() => Encoding.UTF8.GetString(_utf8Json);
}
