using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Wide.Values;

/// <summary>
/// Converts objects by their public properties and fields, minding the attributes of System.Text.Json.
/// </summary>
internal static class Properties
{
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicFields, typeof(ValueTuple<,>))]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicFields, typeof(ValueTuple<,,>))]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicFields, typeof(ValueTuple<,,,>))]
    public static Read ReaderOf(Type type)
    {
        var properties = Of(type, _ => true);
        // An empty object would hide that there was something to say.
        if (properties is [] && Trimming.IsOn && type != typeof(object)
            && !type.IsDefined(typeof(CompilerGeneratedAttribute)))
        {
            var note = $"[Trimmed {Readers.NameOf(type)}]";
            return (_, _, _) => Node.Of(note);
        }
        return (snapshot, owner, depth) =>
        {
            var node = Node.Object();
            ReadInto(node, properties, snapshot, owner, depth + 1);
            return node;
        };
    }

    /// <summary>Adds the values of properties, which will stand at that depth, to an object. It never throws.</summary>
    public static void ReadInto(
        Node node, ReadOnlySpan<Property> properties, Snapshot snapshot, object owner, int depth)
    {
        // One handler for the whole run of properties, which goes on after the one that threw.
        for (var index = 0; index < properties.Length; index++)
        {
            try
            {
                for (; index < properties.Length; index++)
                {
                    node.Add(properties[index].Name, properties[index].Read(snapshot, owner, depth));
                }
            }
            catch (Exception)
            {
                node.Add(properties[index].Name, Node.Of(Snapshot.Unreadable));
            }
        }
    }

    /// <summary>The members of a type that are logged.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Trimming.TypesAreKept)]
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

    private static Type TypeOf(MemberInfo member) =>
        (member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType;

    private static Property Create(MemberInfo member)
    {
        var name = Name.Of(member.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? member.Name);
        if (RuntimeFeature.IsDynamicCodeSupported && !Readers.HasJsonForm(member)
            && member is PropertyInfo { DeclaringType.IsValueType: false, PropertyType.IsByRef: false } property)
        {
            var type = property.PropertyType.IsValueType
                ? typeof(ValueProperty<,>).MakeGenericType(property.DeclaringType!, property.PropertyType)
                : typeof(ReferenceProperty<>).MakeGenericType(property.DeclaringType!);
            return (Property)Activator.CreateInstance(type, name, property.GetMethod)!;
        }
        return new ReflectedProperty(name, member);
    }

    private sealed class ValueProperty<TOwner, TValue>(Name name, MethodInfo getter) : Property(name)
        where TOwner : class
    {
        private readonly Func<TOwner, TValue> _get = getter.CreateDelegate<Func<TOwner, TValue>>();

        public override Node? Read(Snapshot snapshot, object owner, int depth) =>
            snapshot.Typed(_get(Unsafe.As<TOwner>(owner)), depth);
    }

    private sealed class ReferenceProperty<TOwner>(Name name, MethodInfo getter) : Property(name)
        where TOwner : class
    {
        private readonly Func<TOwner, object?> _get = getter.CreateDelegate<Func<TOwner, object?>>();

        public override Node? Read(Snapshot snapshot, object owner, int depth) =>
            snapshot.Value(_get(Unsafe.As<TOwner>(owner)), depth);
    }

    private sealed class ReflectedProperty(Name name, MemberInfo member) : Property(name)
    {
        private readonly JsonConverterAttribute? _attribute = member.GetCustomAttribute<JsonConverterAttribute>();
        private Action<Utf8JsonWriter, object>? _write;

        public override Node? Read(Snapshot snapshot, object owner, int depth)
        {
            var value = member is PropertyInfo property
                ? property.GetValue(owner)
                : ((FieldInfo)member).GetValue(owner);
            if (_attribute is null || value is null) return snapshot.Value(value, depth);
            _write ??= Converters.WriterOf(_attribute, TypeOf(member));
            return JsonForms.Capture(snapshot, value, _write, depth);
        }
    }
}

/// <summary>One public property or field.</summary>
internal abstract class Property(Name name)
{
    public Name Name => name;

    /// <summary>Converts its value, which will stand at that depth. It may throw.</summary>
    public abstract Node? Read(Snapshot snapshot, object owner, int depth);
}
