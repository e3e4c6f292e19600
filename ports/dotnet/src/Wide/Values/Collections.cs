using System.Collections;
using System.Collections.Specialized;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Wide.Values;

/// <summary>Converts lists and maps.</summary>
internal static class Collections
{
    public static Node ReadList(Snapshot snapshot, object value, int depth)
    {
        var list = Node.Array();
        if (value is object?[] array)
        {
            for (var index = 0; index < array.Length && snapshot.HasRoom(list); index++)
            {
                list.Add(snapshot.Value(array[index], depth + 1) ?? Node.Null());
            }
            return list;
        }
        foreach (var item in (IEnumerable)value)
        {
            if (!snapshot.HasRoom(list)) break;
            list.Add(snapshot.Value(item, depth + 1) ?? Node.Null());
        }
        return list;
    }

    /// <summary>The reader of a sequence of pairs. Headers are one, and only as names can theirs be judged.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An interface that is enumerated is kept.")]
    public static Read? MapReader(Type type)
    {
        var pair = type.GetInterfaces()
            .Where(each => each.IsGenericType && each.GetGenericTypeDefinition() == typeof(IEnumerable<>))
            .Select(each => each.GenericTypeArguments[0])
            .FirstOrDefault(item => item.IsGenericType && item.GetGenericTypeDefinition() == typeof(KeyValuePair<,>));
        if (pair is null) return null;
        if (RuntimeFeature.IsDynamicCodeSupported)
        {
            return typeof(Collections).GetMethod(nameof(ReadPairs), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(pair.GenericTypeArguments).CreateDelegate<Read>();
        }
        return pair == typeof(KeyValuePair<string, object?>) ? ReadPairs<string, object?> : BoxedPairsReader(pair);
    }

    public static Node ReadDictionary(Snapshot snapshot, object value, int depth) =>
        ReadPairs<object, object?>(snapshot, PairsOf((IDictionary)value), depth);

    public static Node ReadNameValues(Snapshot snapshot, object value, int depth)
    {
        var values = (NameValueCollection)value;
        return ReadPairs<string?, string?>(
            snapshot, values.AllKeys.Select(key => KeyValuePair.Create(key, values[key])), depth);
    }

    /// <summary>
    /// For code that was compiled ahead of time, where no method can be made for the pair's own types.
    /// </summary>
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicProperties, typeof(KeyValuePair<,>))]
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The dependency keeps the properties.")]
    private static Read BoxedPairsReader(Type pair)
    {
        var (key, member) = (pair.GetProperty("Key")!, pair.GetProperty("Value")!);
        return (snapshot, value, depth) => ReadPairs<object?, object?>(
            snapshot,
            ((IEnumerable)value).Cast<object>()
                .Select(each => KeyValuePair.Create(key.GetValue(each), member.GetValue(each))),
            depth);
    }

    private static IEnumerable<KeyValuePair<object, object?>> PairsOf(IDictionary dictionary)
    {
        foreach (DictionaryEntry entry in dictionary) yield return new(entry.Key, entry.Value);
    }

    private static Node ReadPairs<TKey, TValue>(Snapshot snapshot, object value, int depth)
    {
        var map = Node.Object();
        foreach (var (key, member) in (IEnumerable<KeyValuePair<TKey, TValue>>)value)
        {
            if (!snapshot.HasRoom(map)) break;
            map.Put(snapshot.NameOf(key as string ?? Readers.TextOf(key)), snapshot.Typed(member, depth + 1));
        }
        return map;
    }
}
