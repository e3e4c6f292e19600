using System.Diagnostics.CodeAnalysis;

namespace Wide.Accumulate;

/// <summary>
/// A lock for a few steps that run none of the application's code and are seldom contended. It costs half of what a
/// <see cref="Lock"/> does, and no allocation. It is not re-entrant, and its field must not be read-only.
/// </summary>
internal struct Gate
{
    private int _isHeld;

    public void Enter()
    {
        var wait = default(SpinWait);
        while (Interlocked.Exchange(ref _isHeld, 1) != 0) wait.SpinOnce();
    }

    public void Exit() => Volatile.Write(ref _isHeld, 0);

    /// <summary>Enters, until the result is disposed.</summary>
    [UnscopedRef]
    public Held Hold()
    {
        Enter();
        return new Held(ref this);
    }

    public readonly ref struct Held(ref Gate gate)
    {
        private readonly ref Gate _gate = ref gate;

        public void Dispose() => _gate.Exit();
    }
}
