using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using Wide.Redact;

namespace Wide.Requests;

/// <summary>Request ids and span ids (SPEC 8.1).</summary>
internal static class Ids
{
    private const int LongestId = 128;

    private static readonly SearchValues<char> Safe = SearchValues.Create(Scanning.LettersAndDigits + "_.:/+=-");

    // Guid.NewGuid asks the system for each id, which costs a good part of a whole event.
    [ThreadStatic]
    private static byte[]? t_random;

    [ThreadStatic]
    private static int t_randomLeft;

    public static bool IsSane([NotNullWhen(true)] string? id) =>
        id is { Length: > 0 and <= LongestId } && !id.AsSpan().ContainsAnyExcept(Safe);

    public static string NewUuid()
    {
        var bytes = Random(16);
        bytes[6] = (byte)((bytes[6] & 0x0f) | 0x40);
        bytes[8] = (byte)((bytes[8] & 0x3f) | 0x80);
        return new Guid(bytes, bigEndian: true).ToString();
    }

    public static string NewSpanId() => Convert.ToHexStringLower(Random(8));

    public static string NewTraceId() => Convert.ToHexStringLower(Random(16));

    private static Span<byte> Random(int count)
    {
        var random = t_random ??= new byte[1024];
        if (t_randomLeft < count)
        {
            RandomNumberGenerator.Fill(random);
            t_randomLeft = random.Length;
        }
        return random.AsSpan(t_randomLeft -= count, count);
    }
}
