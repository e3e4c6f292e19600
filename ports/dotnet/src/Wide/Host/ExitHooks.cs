using System.Runtime.InteropServices;

namespace Wide.Host;

/// <summary>Runs an action before the process ends, and never changes how it ends (SPEC 7.5).</summary>
internal sealed class ExitHooks : IDisposable
{
    private readonly Action _beforeEnd;
    private readonly List<PosixSignalRegistration> _signals = [];

    public ExitHooks(Action beforeEnd)
    {
        _beforeEnd = beforeEnd;
        AppDomain.CurrentDomain.ProcessExit += OnEnd;
        AppDomain.CurrentDomain.UnhandledException += OnEnd;
        try
        {
            PosixSignal[] stopping = [PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGHUP];
            foreach (var signal in stopping) _signals.Add(PosixSignalRegistration.Create(signal, OnSignal));
        }
        catch (PlatformNotSupportedException)
        {
            // Browsers and phones have no signals.
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= OnEnd;
        AppDomain.CurrentDomain.UnhandledException -= OnEnd;
        _signals.ForEach(signal => signal.Dispose());
    }

    private void OnEnd(object? sender, EventArgs arguments) => _beforeEnd();

    // The latest handler runs first, so that of a host or an application has had its say by now.
    private void OnSignal(PosixSignalContext signal)
    {
        if (!signal.Cancel) _beforeEnd();
    }
}
