namespace Wide.Otlp;

/// <summary>A field of an OTLP message: its number in protobuf, and its name in JSON.</summary>
internal readonly record struct Field(int Number, string Name);

/// <summary>Writes one OTLP message in one of its two encodings, and ends it when disposed.</summary>
internal interface IMessageWriter : IDisposable
{
    void Message(Field field, Action writeFields);

    void Messages<T>(Field field, IEnumerable<T> items, Action<T> writeFields);

    void String(Field field, string value);

    void Boolean(Field field, bool value);

    void Enum(Field field, int value);

    void Int64(Field field, long value);

    void Fixed64(Field field, long value);

    void Double(Field field, double value);

    void Id(Field field, string hex);
}
