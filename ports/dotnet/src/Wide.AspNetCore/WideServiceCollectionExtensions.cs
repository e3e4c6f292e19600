using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Microsoft.Extensions.Options;
using Wide;
using Wide.AspNetCore;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds Wide to a host.</summary>
public static class WideServiceCollectionExtensions
{
    private const string Section = "Wide";

    /// <summary>
    /// Configures the process from the <c>Wide</c> section and then a callback, and refuses a wrong or unknown option
    /// at start-up. <see cref="WideInstance"/>, <see cref="OneLineLog"/> and the scoped <see cref="WideLogger"/> can
    /// then be injected. <see cref="ILogger"/> calls go to Wide instead of the console, and the host flushes as it
    /// stops.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Sets options, over those from configuration.</param>
    public static IServiceCollection AddWide(this IServiceCollection services, Action<WideOptions>? configure = null)
    {
        if (!services.Any(service => service.ServiceType == typeof(WideInstance))) AddOnce(services);
        return configure is null ? services : services.Configure(configure);
    }

    /// <summary>Passes the current event's request id, trace and baggage on in this client's requests.</summary>
    public static IHttpClientBuilder AddWideRequestId(this IHttpClientBuilder client) =>
        client.AddHttpMessageHandler(() => new RequestIdHandler());

    private static void AddOnce(IServiceCollection services)
    {
        services.AddOptions<WideOptions>().Configure<IServiceProvider>((options, provider) =>
            OptionBinding.Bind(provider.GetService<IConfiguration>()?.GetSection(Section), options));
        services.AddSingleton(CreateInstance);
        services.AddSingleton(provider => provider.GetRequiredService<WideInstance>().Log);
        services.AddScoped(provider => provider.GetRequiredService<WideInstance>().UseLogger());
        services.AddHostedService<ShutdownService>();

        services.AddSingleton<IStartupFilter, OutermostMiddleware>();
        services.Insert(0, ServiceDescriptor.Singleton<IExceptionHandler, ErrorObserver>());
        services.AddSingleton<IDeveloperPageExceptionFilter, Problems>();
        services.PostConfigure<ProblemDetailsOptions>(options =>
            options.CustomizeProblemDetails = Problems.Explain + options.CustomizeProblemDetails);
        services.Configure<MvcOptions>(options => options.Filters.Add(new ValidationObserver()));
        AddLogging(services);
    }

    private static WideInstance CreateInstance(IServiceProvider provider)
    {
        var options = provider.GetRequiredService<IOptions<WideOptions>>().Value;
        // The host knows its environment also when it came from the command line, or is the default one.
        options.HostEnvironment ??= provider.GetService<IHostEnvironment>()?.EnvironmentName;
        return WideLog.InitLogger(options);
    }

    private static void AddLogging(IServiceCollection services)
    {
        // The console would write each message a second time, unredacted, between the lines of JSON.
        var console = services.FirstOrDefault(service => service.ImplementationType == typeof(ConsoleLoggerProvider));
        if (console is not null) services.Remove(console);

        services.AddLogging();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<ILoggerProvider, WideLoggerProvider>());
        // A request's event says what these would. The rule goes first, so that one in Logging:Wide:LogLevel wins.
        services.Configure<LoggerFilterOptions>(filters => filters.Rules.Insert(
            0, new(typeof(WideLoggerProvider).FullName, "Microsoft.AspNetCore", LogLevel.Warning, null)));
    }
}
