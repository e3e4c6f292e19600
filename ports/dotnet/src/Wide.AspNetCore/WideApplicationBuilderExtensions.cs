using Microsoft.Extensions.DependencyInjection;
using Wide;
using Wide.AspNetCore;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Adds Wide to a request pipeline.</summary>
public static class WideApplicationBuilderExtensions
{
    /// <summary>
    /// Makes one event for each request that gets this far, and answers the errors that nothing else does as problem
    /// details. Call it early. It may stand before or after <c>UseExceptionHandler</c>.
    /// </summary>
    /// <exception cref="InvalidOperationException"><c>AddWide</c> was not called.</exception>
    public static IApplicationBuilder UseWide(this IApplicationBuilder app)
    {
        var wide = app.ApplicationServices.GetService<WideInstance>() ?? throw new InvalidOperationException(
            "wide: UseWide() needs its services. Call builder.Services.AddWide() first.");
        return app.Use(next => new WideMiddleware(next, wide).InvokeAsync);
    }
}
