using System.Globalization;
using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Members = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace Wide.Conformance;

/// <summary>Builds the values that the protocol's tags stand for.</summary>
internal sealed class Values
{
    /// <summary>Those that <c>let</c> has made.</summary>
    public Dictionary<string, object?> Kept { get; } = [];

    public object? Build(JsonElement? given) => given is not { } spec ? null : spec.ValueKind switch
    {
        JsonValueKind.String => spec.GetString(),
        JsonValueKind.Number => spec.GetDouble(),
        JsonValueKind.True or JsonValueKind.False => spec.GetBoolean(),
        JsonValueKind.Array => spec.EnumerateArray().Select(item => Build(item)).ToList(),
        JsonValueKind.Object =>
            spec.GetPropertyCount() > 0 ? BuildTagged(spec, spec.EnumerateObject().First()) : new Members(),
        _ => null,
    };

    private static string Repeat(JsonElement part) => part.ValueKind == JsonValueKind.String
        ? part.GetString()!
        : string.Concat(Enumerable.Repeat(part[0].GetString(), part[1].GetInt32()));

    private object? BuildTagged(JsonElement spec, JsonProperty tag) => (tag.Name, tag.Value) switch
    {
        ("$int", var digits) => long.Parse(digits.GetString()!, CultureInfo.InvariantCulture),
        ("$float", var name) => double.Parse(name.GetString()!, CultureInfo.InvariantCulture),
        ("$date", var date) => date.GetDateTimeOffset(),
        ("$bytes", var count) => new byte[count.GetInt32()],
        ("$map", var pairs) => pairs.EnumerateArray().ToDictionary(pair => Build(pair[0])!, pair => Build(pair[1])),
        ("$set", var items) => items.EnumerateArray().Select(item => item.GetString()).ToHashSet(),
        ("$absent", _) => new Func<int>(() => 0),
        ("$json", var form) => new OwnForm(form),
        ("$unreadable", _) => Enumerable.Range(0, 1).Select<int, int>(_ => throw new PlainError("unreadable")),
        ("$broken", var parts) => string.Join('\ud800', parts.EnumerateArray().Select(part => part.GetString())),
        ("$text", var parts) => string.Concat(parts.EnumerateArray().Select(Repeat)),
        ("$list", var item) => Enumerable.Repeat(Build(item), spec.GetProperty("count").GetInt32()).ToArray(),
        ("$cycle", var members) => BuildCycle(members, spec.Text("key")!),
        ("$ref", var name) => Kept[name.GetString()!],
        ("$error", var error) => ExceptionDispatchInfo.SetCurrentStackTrace(BuildError(error)),
        _ => BuildMembers(spec),
    };

    private Members BuildMembers(JsonElement spec) =>
        new(spec.EnumerateObject().Select(member => KeyValuePair.Create(member.Name, Build(member.Value))));

    private Members BuildCycle(JsonElement spec, string key)
    {
        var members = BuildMembers(spec);
        members[key] = members;
        return members;
    }

    private Exception BuildError(JsonElement spec)
    {
        var (message, cause) = ((string)Build(spec.Member("message"))!, (Exception?)Build(spec.Member("cause")));
        switch (spec.Text("kind"))
        {
            case "database":
                return new DatabaseError(message, spec.GetProperty("errno").GetInt32(), spec.Text("sql")!);
            case "group":
                return new GroupError(message, spec.Items("errors").Select(member => (Exception)Build(member)!));
            case "plain":
                var error = new PlainError(message, cause);
                // No public API makes an exception its own cause.
                var inner =
                    typeof(Exception).GetField("_innerException", BindingFlags.NonPublic | BindingFlags.Instance)!;
                if (spec.Member("circular") is not null) inner.SetValue(error, error);
                return error;
            default:
                return new WideException(message, cause)
                {
                    Status = spec.Member("status")?.GetInt32() ?? 0,
                    Code = spec.Text("code"),
                    Why = spec.Text("why"),
                    Fix = spec.Text("fix"),
                    Link = spec.Text("link"),
                    PublicData = Build(spec.Member("data")),
                    Internal = Build(spec.Member("internal")),
                };
        }
    }

    [JsonConverter(typeof(OwnFormConverter))]
    private sealed record OwnForm(JsonElement Form);

    private sealed class OwnFormConverter : JsonConverter<OwnForm>
    {
        public override OwnForm Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            new(JsonElement.ParseValue(ref reader));

        public override void Write(Utf8JsonWriter writer, OwnForm value, JsonSerializerOptions options) =>
            value.Form.WriteTo(writer);
    }
}

internal sealed class PlainError(string message, Exception? cause = null) : Exception(message, cause);

internal sealed class GroupError(string message, IEnumerable<Exception> errors) : AggregateException(message, errors);

internal sealed class DatabaseError(string message, int errno, string sql) : Exception(message)
{
    [JsonPropertyName("errno")]
    public int Errno => errno;

    [JsonPropertyName("sql")]
    public string Sql => sql;
}
