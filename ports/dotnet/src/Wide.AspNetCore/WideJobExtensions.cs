using Microsoft.Extensions.Hosting;
using Wide;
using Wide.AspNetCore;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Gives each piece of a hosted service's work an event and a scope of its own.</summary>
public static class WideJobExtensions
{
    /// <summary>
    /// Adds a hosted service that runs a job at once and then at each interval, never twice at a time. Each run is an
    /// event, with <c>job.schedule</c>. A run that throws is recorded, and the host and the next run go on.
    /// </summary>
    /// <exception cref="ArgumentException">The interval is not from one millisecond to 49 days.</exception>
    public static IServiceCollection AddWideJob(
        this IServiceCollection services, string operation, TimeSpan interval, HostedJob job)
    {
        ArgumentNullException.ThrowIfNull(job);
        if (interval < TimeSpan.FromMilliseconds(1) || interval > TimeSpan.FromDays(49))
        {
            throw new ArgumentException(
                $"wide: the interval of the job \"{operation}\" must be from 1 ms to 49 days, but is {interval}.");
        }
        // AddHostedService would keep only the first job, since all have one type.
        return services.AddWide()
            .AddSingleton<IHostedService>(provider => new PeriodicJob(provider, operation, interval, job));
    }

    /// <summary>
    /// Runs one job of a hosted service of your own, such as one message of a queue. A throw is recorded as the event's
    /// error, and is not passed on, since it would stop the host.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="operation">The job's name.</param>
    /// <param name="job">The job.</param>
    /// <param name="headers">The <see cref="WideLogger.OutgoingHeaders"/> that were sent with the job, if any.</param>
    /// <param name="stoppingToken">A job that gives up for it has <c>job.cancelled</c>, and no error.</param>
    /// <returns>Whether the job ran to its end.</returns>
    /// <exception cref="InvalidOperationException"><c>AddWide</c> was not called.</exception>
    public static async Task<bool> RunWideJobAsync(
        this IServiceProvider services,
        string operation,
        HostedJob job,
        IReadOnlyDictionary<string, string>? headers = null,
        CancellationToken stoppingToken = default)
    {
        var wide = services.GetService<WideInstance>() ?? throw new InvalidOperationException(
            "wide: RunWideJobAsync() needs its services. Call builder.Services.AddWide() first.");
        try
        {
            return await wide.WithLogger(operation, headers ?? new Dictionary<string, string>(), RunAsync)
                .ConfigureAwait(false);
        }
        catch (Exception)
        {
            return false;
        }

        async Task<bool> RunAsync(WideLogger log)
        {
            var scope = services.CreateAsyncScope();
            await using var owned = scope.ConfigureAwait(false);
            try
            {
                await job(scope.ServiceProvider, stoppingToken).ConfigureAwait(false);
                return true;
            }
            catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
            {
                log.Set("job.cancelled", true);
                log.Warn("The host stopped before the job had ended");
                return false;
            }
        }
    }
}
