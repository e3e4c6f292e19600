using System.Buffers;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Mail;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Wide.Errors;

namespace Wide.Values;

/// <summary>Converts a value of one type. It may throw.</summary>
internal delegate Node Read(Snapshot snapshot, object value, int depth);

/// <summary>How one type is converted. The values of a leaf hold no others.</summary>
internal sealed record Reader(Type Type, Read Read, bool IsLeaf);

/// <summary>Chooses, once for each type, how its values are converted.</summary>
internal static class Readers
{
    private static readonly ConcurrentDictionary<Type, Reader> Known = new();

    /// <summary>In front of the dictionary, whose hashing is slow beside the reading of a small object.</summary>
    private static readonly Reader?[] Recent = new Reader?[256];

    /// <summary>Types whose text says all, and whose properties say too much or throw.</summary>
    private static readonly Type[] Textual =
    [
        typeof(Enum), typeof(Uri), typeof(Version), typeof(StringBuilder), typeof(Rune), typeof(IPAddress),
        typeof(IPNetwork), typeof(EndPoint), typeof(MailAddress), typeof(MemberInfo), typeof(Assembly), typeof(Module),
        typeof(CultureInfo), typeof(TimeZoneInfo), typeof(FileSystemInfo), typeof(FormattableString),
    ];

    /// <summary>Types that cannot be read without waiting, running a query, or changing them.</summary>
    private static readonly Type[] Opaque =
    [
        typeof(Task), typeof(ValueTask), typeof(ValueTask<>), typeof(Lazy<>), typeof(IQueryable),
        typeof(IAsyncEnumerable<>), typeof(Stream), typeof(TextReader), typeof(CancellationToken),
        typeof(IServiceProvider),
    ];

    /// <summary>The same, of libraries that this one does not refer to.</summary>
    private static readonly string[] OpaqueByName =
    [
        "Microsoft.AspNetCore.Http.HttpContext", "Microsoft.AspNetCore.Http.HttpRequest",
        "Microsoft.AspNetCore.Http.HttpResponse", "Microsoft.EntityFrameworkCore.DbContext",
    ];

    public static Reader For(Type type)
    {
        ref var recent = ref Recent[(byte)(type.TypeHandle.Value >> 4)];
        if (recent is { } reader && ReferenceEquals(reader.Type, type)) return reader;
        return recent = Known.GetOrAdd(type, static type =>
        {
            var (read, isLeaf) = Choose(type);
            return new Reader(type, read, isLeaf);
        });
    }

    public static bool HasJsonForm(MemberInfo member) =>
        member.IsDefined(typeof(JsonConverterAttribute), inherit: false);

    /// <summary>A type's name without its count of type arguments.</summary>
    public static string NameOf(Type type) => type.Name.Split('`')[0];

    private static (Read, bool) Choose(Type type)
    {
        if (Scalars.For(type) is { } scalar) return ((_, value, _) => scalar(value), true);
        if (type.IsAssignableTo(typeof(Exception))) return (Envelopes.OfValue, false);
        if (type == typeof(DBNull)) return ((_, _, _) => Node.Null(), true);
        if (ByteCounter(type) is { } count) return ((_, value, _) => Node.Of($"[{count(value)} bytes]"), true);

        var kin = KinOf(type);
        if (type == typeof(JsonElement) || type == typeof(JsonDocument) || kin.Contains(typeof(JsonNode))
            || HasJsonForm(type))
        {
            return (JsonForms.Read, false);
        }
        if (Textual.Any(kin.Contains)) return ((snapshot, value, _) => snapshot.Text(TextOf(value)), true);
        if (kin.Find(each => Opaque.Contains(each) || OpaqueByName.Contains(each.FullName)) is { } opaque)
        {
            var note = $"[{NameOf(opaque)}]";
            return ((_, _, _) => Node.Of(note), true);
        }

        if (kin.Contains(typeof(NameValueCollection))) return (Collections.ReadNameValues, false);
        if (Collections.MapReader(type) is { } readMap) return (readMap, false);
        if (kin.Contains(typeof(IDictionary))) return (Collections.ReadDictionary, false);
        if (kin.Contains(typeof(IEnumerable))) return (Collections.ReadList, false);
        return (Properties.ReaderOf(type), false);
    }

    /// <summary>A value as text, in no culture.</summary>
    public static string TextOf(object? value) => value switch
    {
        DateTime or DateTimeOffset or DateOnly or TimeOnly => Scalars.For(value.GetType())!(value).AsString!,
        Uri uri => uri.OriginalString,
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>A type, its base types and its interfaces, with generic ones as their definitions.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "Those that are looked for are in use.")]
    private static List<Type> KinOf(Type type)
    {
        var kin = new List<Type>();
        for (var each = type; each is not null; each = each.BaseType) kin.Add(each);
        kin.AddRange(type.GetInterfaces());
        return kin.ConvertAll(each => each.IsGenericType ? each.GetGenericTypeDefinition() : each);
    }

    private static Func<object, long>? ByteCounter(Type type) =>
        type == typeof(byte[]) ? value => ((byte[])value).Length
        : type == typeof(Memory<byte>) ? value => ((Memory<byte>)value).Length
        : type == typeof(ReadOnlyMemory<byte>) ? value => ((ReadOnlyMemory<byte>)value).Length
        : type == typeof(ArraySegment<byte>) ? value => ((ArraySegment<byte>)value).Count
        : type == typeof(ReadOnlySequence<byte>) ? value => ((ReadOnlySequence<byte>)value).Length
        : null;
}
