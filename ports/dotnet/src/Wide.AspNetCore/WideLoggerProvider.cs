using Microsoft.Extensions.Logging;

namespace Wide.AspNetCore;

/// <summary>
/// Folds <see cref="ILogger"/> calls into the current event as lines, with their category, their structured values and
/// those of their scopes. Outside any event each call is an event of its own. <c>AddWide</c> registers it.
/// </summary>
/// <param name="wide">Where the calls go.</param>
[ProviderAlias("Wide")]
public sealed class WideLoggerProvider(WideInstance wide) : ILoggerProvider, ISupportExternalScope
{
    internal IExternalScopeProvider Scopes { get; private set; } = new LoggerExternalScopeProvider();

    /// <inheritdoc />
    public ILogger CreateLogger(string categoryName) => new CategoryLogger(wide, categoryName, this);

    /// <inheritdoc />
    public void SetScopeProvider(IExternalScopeProvider scopeProvider) => Scopes = scopeProvider;

    /// <summary>Does nothing: the instance is not this provider's to end.</summary>
    public void Dispose()
    {
    }
}
