namespace Wide;

/// <summary>One run of a job in a host.</summary>
/// <param name="services">A scope of its own, in which <see cref="WideLogger"/> is that of its event.</param>
/// <param name="stoppingToken">Tells it that the host is stopping.</param>
public delegate Task HostedJob(IServiceProvider services, CancellationToken stoppingToken);
