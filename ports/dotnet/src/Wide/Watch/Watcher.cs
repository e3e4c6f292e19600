using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Wide.Watch;

/// <summary>Reads the events of one <see cref="System.Diagnostics.DiagnosticListener"/>. It never throws.</summary>
/// <param name="wide">The instance whose events get the calls.</param>
/// <param name="source">The listener's name.</param>
internal abstract class Watcher(WideInstance wide, string source) : IObserver<KeyValuePair<string, object?>>
{
    private static readonly ConcurrentDictionary<(Type, string), PropertyInfo?> Properties = new();

    public string Source => source;

    protected WideInstance Wide => wide;

    /// <summary>Whether the client is to write events of this name.</summary>
    public abstract bool Wants(string name);

    public void OnNext(KeyValuePair<string, object?> value)
    {
        try
        {
            // Another subscriber may have asked for more.
            if (value.Value is { } payload && Wants(value.Key)) Note(value.Key, payload);
        }
        catch (Exception fault)
        {
            wide.Warnings.Report("a call could not be recorded", fault);
        }
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    /// <summary>Reads a payload by reflection, which is how a listener is meant to.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2080", Justification = "A payload's writer keeps its properties.")]
    protected static T? Read<T>(object payload, string name)
        where T : class => Properties
            .GetOrAdd((payload.GetType(), name), static key => key.Item1.GetProperty(key.Item2))
            ?.GetValue(payload) as T;

    protected abstract void Note(string name, object payload);
}
