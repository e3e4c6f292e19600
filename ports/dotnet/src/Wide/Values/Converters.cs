using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wide.Values;

/// <summary>
/// Runs the converter that a <see cref="JsonConverterAttribute"/> names. Where the serializer may not use reflection,
/// as in a trimmed application, the converter is called without it.
/// </summary>
internal static class Converters
{
    private const string OnlyIfAllowed = "The serializer is called only where it may use reflection.";

    private static readonly ConcurrentDictionary<Type, Action<Utf8JsonWriter, object>> ByType = new();

    /// <summary>Writes a value whose type has the attribute.</summary>
    public static void Write(Utf8JsonWriter json, object value) => ByType.GetOrAdd(
        value.GetType(),
        static type => WriterOf(type.GetCustomAttribute<JsonConverterAttribute>(inherit: false)!, type))(json, value);

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = OnlyIfAllowed)]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = OnlyIfAllowed)]
    public static Action<Utf8JsonWriter, object> WriterOf(JsonConverterAttribute attribute, Type type)
    {
        var converter = attribute.CreateConverter(type)
            ?? (JsonConverter)Activator.CreateInstance(attribute.ConverterType!)!;
        var options = new JsonSerializerOptions { Converters = { converter } };
        return JsonSerializer.IsReflectionEnabledByDefault
            ? (json, value) => JsonSerializer.Serialize(json, value, type, options)
            : DirectWriter(converter, Nullable.GetUnderlyingType(type) ?? type, options);
    }

    [DynamicDependency(nameof(JsonConverter<>.Write), typeof(JsonConverter<>))]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The dependency keeps the method.")]
    private static Action<Utf8JsonWriter, object> DirectWriter(
        JsonConverter converter, Type type, JsonSerializerOptions options)
    {
        if (converter is JsonConverterFactory factory) converter = factory.CreateConverter(type, options)!;
        var typed = converter.GetType();
        while (typed.BaseType != typeof(JsonConverter)) typed = typed.BaseType!;
        var write = typed.GetMethod(nameof(JsonConverter<>.Write))!;
        return (json, value) => write.Invoke(converter, [json, value, options]);
    }
}
