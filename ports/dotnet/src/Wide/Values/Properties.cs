using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wide.Values;

/// <summary>Converts objects by their public properties and fields, minding the attributes of System.Text.Json.</summary>
internal static class Properties
{
    public static Read ReaderOf(Type type)
    {
        var properties = Of(type, _ => true);
        return (snapshot, owner, depth) =>
        {
            var node = Node.Object();
            foreach (var property in properties) node.Add(property.Name, property.Read(snapshot, owner, depth + 1));
            return node;
        };
    }

    /// <summary>The members of a type that are logged.</summary>
    public static Property[] Of(Type type, Func<MemberInfo, bool> isWanted)
    {
        const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;
        var members = type.GetProperties(Public)
            .Where(property => property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
            .Concat<MemberInfo>(type.GetFields(Public));
        return
        [
            .. members
                .Where(member => TypeOf(member) is { IsByRefLike: false, IsPointer: false, IsFunctionPointer: false })
                .Where(member => member.GetCustomAttribute<JsonIgnoreAttribute>()?.Condition
                    is not (JsonIgnoreCondition.Always or JsonIgnoreCondition.WhenWriting))
                .Where(isWanted)
                .Select(Create)
                .DistinctBy(property => property.Name),
        ];
    }

    private static Type TypeOf(MemberInfo member) => (member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType;

    private static Property Create(MemberInfo member)
    {
        var name = Name.Of(member.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? member.Name);
        if (RuntimeFeature.IsDynamicCodeSupported && !Readers.HasJsonForm(member)
            && member is PropertyInfo { DeclaringType.IsValueType: false, PropertyType.IsByRef: false } property)
        {
            var type = typeof(TypedProperty<,>).MakeGenericType(property.DeclaringType!, property.PropertyType);
            return (Property)Activator.CreateInstance(type, name, property.GetMethod)!;
        }
        return new ReflectedProperty(name, member);
    }

    private sealed class TypedProperty<TOwner, TValue>(Name name, MethodInfo getter) : Property(name)
        where TOwner : class
    {
        private readonly Func<TOwner, TValue> _get = getter.CreateDelegate<Func<TOwner, TValue>>();

        protected override Node? Convert(Snapshot snapshot, object owner, int depth) =>
            snapshot.Typed(_get(Unsafe.As<TOwner>(owner)), depth);
    }

    private sealed class ReflectedProperty(Name name, MemberInfo member) : Property(name)
    {
        private readonly JsonConverterAttribute? _attribute = member.GetCustomAttribute<JsonConverterAttribute>();
        private JsonSerializerOptions? _options;

        protected override Node? Convert(Snapshot snapshot, object owner, int depth)
        {
            var value = member is PropertyInfo property ? property.GetValue(owner) : ((FieldInfo)member).GetValue(owner);
            if (_attribute is null || value is null) return snapshot.Value(value, depth);
            _options ??= new JsonSerializerOptions
            {
                Converters =
                {
                    _attribute.CreateConverter(TypeOf(member))
                        ?? (JsonConverter)Activator.CreateInstance(_attribute.ConverterType!)!,
                },
            };
            return JsonForms.Capture(
                snapshot, value, (json, state) => JsonSerializer.Serialize(json, state, TypeOf(member), _options), depth);
        }
    }
}

/// <summary>One public property or field.</summary>
internal abstract class Property(Name name)
{
    public Name Name => name;

    /// <summary>Converts its value, which will stand at that depth. It never throws.</summary>
    public Node? Read(Snapshot snapshot, object owner, int depth)
    {
        try
        {
            return Convert(snapshot, owner, depth);
        }
        catch (Exception)
        {
            return Node.Of(Snapshot.Unreadable);
        }
    }

    protected abstract Node? Convert(Snapshot snapshot, object owner, int depth);
}
