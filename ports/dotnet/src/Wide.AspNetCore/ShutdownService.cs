using Microsoft.Extensions.Hosting;

namespace Wide.AspNetCore;

/// <summary>Once the server and the other services have stopped, interrupts what is still open and flushes.</summary>
internal sealed class ShutdownService(WideInstance wide) : IHostedLifecycleService
{
    // The token is ignored: a host that has run out of time is the one with the most to tell, and the wait is bounded.
    public Task StoppedAsync(CancellationToken cancellationToken) => wide.ShutdownAsync();

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
