using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace Wide.Otlp;

/// <summary>The little of protobuf that OTLP logs need, so that the package depends on nothing.</summary>
internal sealed class ProtobufWriter(ArrayBufferWriter<byte> body) : IMessageWriter
{
    private const int Varying = 0, EightBytes = 1, Delimited = 2;

    // A message's length goes before it, so each level of nesting is written apart first.
    private readonly Stack<ArrayBufferWriter<byte>> _spare = new();
    private ArrayBufferWriter<byte> _target = body;

    public void Message(Field field, Action writeFields) => Nest(field, writeFields, static write => write());

    public void Messages<T>(Field field, IEnumerable<T> items, Action<T> writeFields)
    {
        foreach (var item in items) Nest(field, item, writeFields);
    }

    public void String(Field field, string value)
    {
        Tag(field, Delimited);
        Varint(Encoding.UTF8.GetByteCount(value));
        Encoding.UTF8.GetBytes(value, _target);
    }

    public void Boolean(Field field, bool value) => Int64(field, value ? 1 : 0);

    public void Enum(Field field, int value) => Int64(field, value);

    public void Int64(Field field, long value)
    {
        Tag(field, Varying);
        Varint(value);
    }

    public void Fixed64(Field field, long value)
    {
        Tag(field, EightBytes);
        BinaryPrimitives.WriteInt64LittleEndian(_target.GetSpan(sizeof(long)), value);
        _target.Advance(sizeof(long));
    }

    public void Double(Field field, double value) => Fixed64(field, BitConverter.DoubleToInt64Bits(value));

    public void Id(Field field, string hex) => Bytes(field, Convert.FromHexString(hex));

    public void Dispose()
    {
    }

    private void Nest<T>(Field field, T item, Action<T> writeFields)
    {
        var outer = _target;
        var inner = _target = _spare.TryPop(out var spare) ? spare : new();
        writeFields(item);
        _target = outer;
        Bytes(field, inner.WrittenSpan);
        inner.ResetWrittenCount();
        _spare.Push(inner);
    }

    private void Bytes(Field field, ReadOnlySpan<byte> bytes)
    {
        Tag(field, Delimited);
        Varint(bytes.Length);
        _target.Write(bytes);
    }

    private void Tag(Field field, int wireType) => Varint((field.Number << 3) | wireType);

    private void Varint(long value)
    {
        var rest = (ulong)value;
        for (; rest >= 0x80; rest >>= 7) _target.Write([(byte)(rest | 0x80)]);
        _target.Write([(byte)rest]);
    }
}
