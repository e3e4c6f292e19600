using System.Diagnostics;

namespace Wide.Watch;

/// <summary>
/// Listens to what the process's clients say of their own work, and records that as calls of one instance's events.
/// No client is wrapped, and no package is needed.
/// </summary>
internal sealed class Watchers : IObserver<DiagnosticListener>, IDisposable
{
    private readonly Watcher[] _watchers;
    private readonly List<IDisposable> _subscriptions = [];

    public Watchers(WideInstance wide, WideOptions options)
    {
        _watchers = [new HttpWatcher(wide, options), new EntityFrameworkWatcher(wide)];
        Keep(new NpgsqlWatcher(wide).Listen());
        Keep(DiagnosticListener.AllListeners.Subscribe(this));
    }

    public void OnNext(DiagnosticListener value)
    {
        if (Array.Find(_watchers, each => each.Source == value.Name) is not { } watcher) return;
        Keep(value.Subscribe(watcher, watcher.Wants));
    }

    public void OnError(Exception error)
    {
    }

    public void OnCompleted()
    {
    }

    public void Dispose()
    {
        IDisposable[] held;
        lock (_subscriptions) held = [.. _subscriptions];
        foreach (var subscription in held) subscription.Dispose();
    }

    private void Keep(IDisposable subscription)
    {
        lock (_subscriptions) _subscriptions.Add(subscription);
    }
}
