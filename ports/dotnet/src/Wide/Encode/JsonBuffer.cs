using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Json;
using Wide.Values;

namespace Wide.Encode;

/// <summary>
/// Writes nodes as SPEC 1 spells them. <see cref="Utf8JsonWriter"/> escapes more and spells numbers otherwise, which
/// would change an event's size, and so what is cut from it.
/// </summary>
internal sealed class JsonBuffer(int capacity = 256)
{
    /// <summary>Options that read back the deepest event.</summary>
    public static readonly JsonDocumentOptions Reading = new() { MaxDepth = 256 };

    private const int LongestNumber = 32;
    private const int LongestPlain = 16;

    private static readonly SearchValues<char> Escaped =
        SearchValues.Create([.. Enumerable.Range(0, 0x20).Select(code => (char)code), '"', '\\']);

    private byte[] _bytes = new byte[capacity];
    private int _length;

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, _length);

    public int Capacity => _bytes.Length;

    public static string TextOf(Node node)
    {
        var buffer = new JsonBuffer(LongestNumber);
        buffer.Write(node);
        return Encoding.UTF8.GetString(buffer.Written);
    }

    public static byte[] EncodeName(string name)
    {
        var buffer = new JsonBuffer(name.Length + 3);
        buffer.WriteString(name);
        buffer.Put((byte)':');
        return buffer.Written.ToArray();
    }

    /// <summary>Writes a value in place of what was written before, and gives its size.</summary>
    public int Encode(Node node)
    {
        _length = 0;
        Write(node);
        return _length;
    }

    private void Write(Node node)
    {
        switch (node.Kind)
        {
            case Kind.String:
                WriteString(node.Text);
                break;
            case Kind.Number:
                WriteNumber(node.Number);
                break;
            case Kind.Boolean:
                Put(node.Number == 0 ? "false"u8 : "true"u8);
                break;
            case Kind.Null:
                Put("null"u8);
                break;
            case Kind.Object:
                Put((byte)'{');
                foreach (var member in node)
                {
                    WriteName(member.Name);
                    WriteChild(member);
                }
                Put((byte)'}');
                break;
            default:
                Put((byte)'[');
                foreach (var item in node) WriteChild(item);
                Put((byte)']');
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteChild(Node child)
    {
        if (child.Kind != Kind.String || !TryWritePlain(child.Text)) Write(child);
        if (child.Next is not null) Put((byte)',');
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteName(Name name)
    {
        if (name.ShortEncodedLength == 0)
        {
            Put(name.Encoded);
            return;
        }
        name.ShortEncoded.CopyTo(Room(Vector128<byte>.Count));
        _length += name.ShortEncodedLength;
    }

    // Most strings are short and plain, and one loop is faster for them than a search and a transcoding.
    private bool TryWritePlain(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestPlain) return false;
        var room = Room(text.Length + 2);
        var inside = room.Slice(1, text.Length);
        for (var index = 0; index < text.Length; index++)
        {
            if (text[index] is < ' ' or > '~' or '"' or '\\') return false;
            inside[index] = (byte)text[index];
        }
        room[0] = room[text.Length + 1] = (byte)'"';
        _length += text.Length + 2;
        return true;
    }

    private void WriteString(ReadOnlySpan<char> text)
    {
        Put((byte)'"');
        while (true)
        {
            var special = text.IndexOfAny(Escaped);
            var plain = special < 0 ? text : text[..special];
            // The encoding turns each lone surrogate into U+FFFD.
            _length += Encoding.UTF8.GetBytes(plain, Room(plain.Length * 3));
            if (special < 0) break;
            WriteEscape(text[special]);
            text = text[(special + 1)..];
        }
        Put((byte)'"');
    }

    private void WriteEscape(char character)
    {
        Put((byte)'\\');
        var known = "\"\\\b\f\n\r\t".IndexOf(character, StringComparison.Ordinal);
        if (known >= 0) Put("\"\\bfnrt"u8[known]);
        else Put([.. "u00"u8, (byte)('0' + (character >> 4)), "0123456789abcdef"u8[character & 15]]);
    }

    private void WriteNumber(double number)
    {
        var hundredths = double.ConvertToIntegerNative<long>(Math.Round(number * 100));
        if (number is not (>= 0 and < 1e13) || hundredths / 100.0 != number)
        {
            WriteShortest(number);
            return;
        }
        // Counts, and times as they are rounded, need no search for their shortest digits.
        var (whole, fraction) = Math.DivRem((ulong)hundredths, 100);
        whole.TryFormat(Room(LongestNumber), out var digits, default, CultureInfo.InvariantCulture);
        _length += digits;
        if (fraction == 0) return;
        Put((byte)'.');
        Put((byte)('0' + (fraction / 10)));
        if (fraction % 10 != 0) Put((byte)('0' + (fraction % 10)));
    }

    private void WriteShortest(double number)
    {
        Span<byte> shortest = stackalloc byte[LongestNumber];
        number.TryFormat(shortest, out var length, default, CultureInfo.InvariantCulture);
        var mark = shortest[..length].IndexOf((byte)'E');
        if (mark < 0) Put(shortest[..length]);
        else Respell(shortest[..mark], int.Parse(shortest[(mark + 1)..length], CultureInfo.InvariantCulture));
    }

    // .NET turns to an exponent sooner than ECMAScript does, and pads it.
    private void Respell(ReadOnlySpan<byte> mantissa, int exponent)
    {
        var text = Encoding.ASCII.GetString(mantissa);
        var sign = text[0] == '-' ? "-" : "";
        var digits = text[sign.Length..].Replace(".", "", StringComparison.Ordinal);
        Put(Encoding.ASCII.GetBytes(exponent switch
        {
            >= 21 or < -6 => string.Create(CultureInfo.InvariantCulture, $"{text}e{exponent:+0;-0}"),
            < 0 => $"{sign}0.{new string('0', -exponent - 1)}{digits}",
            _ when digits.Length > exponent + 1 => sign + digits.Insert(exponent + 1, "."),
            _ => sign + digits.PadRight(exponent + 1, '0'),
        }));
    }

    private void Put(byte value)
    {
        if (_length == _bytes.Length) Grow(1);
        _bytes[_length++] = value;
    }

    private void Put(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Room(bytes.Length));
        _length += bytes.Length;
    }

    private Span<byte> Room(int count)
    {
        if (_bytes.Length - _length < count) Grow(count);
        return _bytes.AsSpan(_length);
    }

    private void Grow(int count) =>
        Array.Resize(ref _bytes, (int)Math.Min(Math.Max(_bytes.Length * 2L, (long)_length + count), Array.MaxLength));
}
