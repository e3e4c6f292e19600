using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Wide.Otlp;

/// <summary>OTLP's JSON, which has 64-bit integers as strings and ids as hex digits.</summary>
internal sealed class JsonMessageWriter : IMessageWriter
{
    private readonly Utf8JsonWriter _json;

    public JsonMessageWriter(IBufferWriter<byte> body)
    {
        _json = new(body, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        _json.WriteStartObject();
    }

    public void Message(Field field, Action writeFields)
    {
        _json.WriteStartObject(field.Name);
        writeFields();
        _json.WriteEndObject();
    }

    public void Messages<T>(Field field, IEnumerable<T> items, Action<T> writeFields)
    {
        _json.WriteStartArray(field.Name);
        foreach (var item in items)
        {
            _json.WriteStartObject();
            writeFields(item);
            _json.WriteEndObject();
        }
        _json.WriteEndArray();
    }

    public void String(Field field, string value) => _json.WriteString(field.Name, value);

    public void Boolean(Field field, bool value) => _json.WriteBoolean(field.Name, value);

    public void Enum(Field field, int value) => _json.WriteNumber(field.Name, value);

    public void Int64(Field field, long value) => String(field, value.ToString(CultureInfo.InvariantCulture));

    public void Fixed64(Field field, long value) => Int64(field, value);

    public void Double(Field field, double value) => _json.WriteNumber(field.Name, value);

    public void Id(Field field, string hex) => String(field, hex);

    public void Dispose()
    {
        _json.WriteEndObject();
        _json.Dispose();
    }
}
