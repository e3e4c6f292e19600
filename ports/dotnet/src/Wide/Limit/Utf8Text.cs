using System.Text;

namespace Wide.Limit;

/// <summary>Measures text as the UTF-8 that it will be.</summary>
internal static class Utf8Text
{
    /// <summary>Orders texts by their bytes, which differs from ordinal order past U+FFFF.</summary>
    public static readonly Comparer<string> ByBytes = Comparer<string>.Create(
        (left, right) => Encoding.UTF8.GetBytes(left).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(right)));

    /// <summary>The longest prefix of whole code points that fits.</summary>
    public static ReadOnlySpan<char> Cut(ReadOnlySpan<char> text, int bytes)
    {
        if (text.Length <= bytes / 3 || (text.Length <= bytes && Encoding.UTF8.GetByteCount(text) <= bytes))
        {
            return text;
        }
        if (text.Length > bytes && Ascii.IsValid(text[..bytes])) return text[..bytes];
        var length = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if ((bytes -= rune.Utf8SequenceLength) < 0) break;
            length += rune.Utf16SequenceLength;
        }
        return text[..length];
    }
}
