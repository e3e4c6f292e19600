using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Wide.AspNetCore;

/// <summary>Runs a job at once and then at each interval, until the host stops.</summary>
internal sealed class PeriodicJob(IServiceProvider services, string operation, TimeSpan interval, HostedJob job)
    : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval, services.GetService<TimeProvider>() ?? TimeProvider.System);
        do await services.RunWideJobAsync(operation, RunAsync, null, stoppingToken).ConfigureAwait(false);
        while (await timer.WaitForNextTickAsync(stoppingToken).ConfigureAwait(false));
    }

    private Task RunAsync(IServiceProvider scope, CancellationToken stoppingToken)
    {
        scope.GetRequiredService<WideLogger>().Set("job.schedule", $"every {interval}");
        return job(scope, stoppingToken);
    }
}
