using System.Text.Json;

namespace Wide.Encode;

/// <summary>Reads an encoded event, in which most members may be missing.</summary>
internal static class JsonReading
{
    /// <summary>A member, or an undefined element.</summary>
    public static JsonElement Member(this JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(name, out var member) ? member : default;

    /// <summary>A string as it is, any other value as JSON, and null for none.</summary>
    public static string? Text(this JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Undefined => null,
        JsonValueKind.String => element.GetString(),
        _ => element.GetRawText(),
    };

    public static string? Text(this JsonElement element, string name) => element.Member(name).Text();

    public static IEnumerable<JsonProperty> MembersExcept(this JsonElement element, params string[] names) =>
        element.ValueKind == JsonValueKind.Object
            ? element.EnumerateObject().Where(member => !names.Contains(member.Name))
            : [];

    public static IEnumerable<JsonElement> Items(this JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];
}
