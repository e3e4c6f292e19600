using System.Text.Json;
using Wide.Limit;
using Wide.Values;

namespace Wide;

public sealed partial class WideLogger
{
    /// <summary>Adds fields. Objects merge deeply, and anything else replaces what was there.</summary>
    /// <param name="fields">An anonymous object, a record, a dictionary, or any other object.</param>
    /// <example><code>log.Set(new { user = new { id = "u_1", plan = "pro" } });</code></example>
    public void Set(object? fields)
    {
        if (_isDiscarding) return;
        using var snapshot = BeginSnapshot();
        var converted = snapshot.Fields(fields);
        using var write = BeginWrite(snapshot.Weight);
        write.Draft?.Set(converted);
    }

    /// <summary>Sets the string at a dotted path, such as <c>user.id</c>.</summary>
    public void Set(string path, string? value) => Set<string?>(path, value);

    /// <summary>
    /// Sets the value at a dotted path, such as <c>order.id</c>. A number, boolean, date, GUID or enum is not boxed,
    /// and allocates nothing.
    /// </summary>
    public void Set<T>(string path, T value)
    {
        if (_isDiscarding) return;
        using var snapshot = BeginSnapshot();
        if (snapshot.Typed(value, DepthOf(path)) is not { } converted) return;
        using var write = BeginWrite(snapshot.Weight + WeightOf(path));
        write.Draft?.Set(path, converted);
    }

    /// <summary>
    /// Sets, at a dotted path, the one JSON value that a callback writes. It is masked and limited as any other.
    /// </summary>
    public void SetJson(string path, Action<Utf8JsonWriter> write) =>
        SetJson(path, write, static (json, write) => write(json));

    /// <summary>
    /// Sets, at a dotted path, the one JSON value that a callback writes from some state, with no closure.
    /// </summary>
    public void SetJson<TState>(string path, TState state, Action<Utf8JsonWriter, TState> write)
    {
        if (_isDiscarding) return;
        using var snapshot = BeginSnapshot();
        var converted = JsonForms.Capture(snapshot, state, write, DepthOf(path));
        using var target = BeginWrite(snapshot.Weight + WeightOf(path));
        target.Draft?.Set(path, converted);
    }

    /// <summary>Adds a string to the array at a dotted path.</summary>
    public void Append(string path, string? value) => Append<string?>(path, value);

    /// <summary>Adds one item to the array at a dotted path.</summary>
    public void Append<T>(string path, T value)
    {
        if (_isDiscarding) return;
        using var snapshot = BeginSnapshot();
        if (snapshot.Typed(value, DepthOf(path) + 1) is not { } item) return;
        using var write = BeginWrite(snapshot.Weight + WeightOf(path));
        write.Draft?.Append(path, item);
    }

    /// <summary>Adds to the number at a dotted path.</summary>
    public void Increment(string path, double by = 1)
    {
        if (!double.IsFinite(by)) return;
        using var write = BeginWrite(WeightOf(path));
        write.Draft?.Increment(path, by);
    }

    private static int DepthOf(ReadOnlySpan<char> path) => path.Count('.') + 1;

    private static long WeightOf(ReadOnlySpan<char> path) => path.Length + ((long)DepthOf(path) * Limits.ValueWeight);
}
