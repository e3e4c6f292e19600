using Microsoft.Extensions.Logging;

namespace Wide.AspNetCore;

/// <summary>The <see cref="ILogger"/> of one category.</summary>
internal sealed class CategoryLogger(WideInstance wide, string category, WideLoggerProvider provider) : ILogger
{
    private const string Template = "{OriginalFormat}";
    private const string Unreadable = "[Unreadable]";

    private readonly bool _isFramework = category.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal);

    public IDisposable BeginScope<TState>(TState state)
        where TState : notnull => provider.Scopes.Push(state);

    // The two enums list their levels in the same order.
    public bool IsEnabled(LogLevel logLevel) => wide.IsEnabled((WideLevel)logLevel);

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel)) return;
        var logger = wide.UseLogger();
        if (_isFramework && RepeatsRequestsError(exception, eventId, logger)) return;

        var fields = new Dictionary<string, object?> { ["category"] = category };
        if (eventId.Id != 0) fields["event_id"] = eventId.Id;
        if (eventId.Name is not null) fields["event_name"] = eventId.Name;
        provider.Scopes.ForEachScope(AddScope, fields);
        AddValues(state, fields);

        var message = Format(state, exception, formatter);
        if (logger.RequestId is null) wide.Log.Write((WideLevel)logLevel, message, fields, exception);
        else logger.Write((WideLevel)logLevel, message, fields, exception);
    }

    /// <summary>Whether a request's event tells of this already, or will, at a level that follows its status.</summary>
    private bool RepeatsRequestsError(Exception? error, EventId eventId, WideLogger logger)
    {
        if (error is not null && Exchange.HasRecorded(error)) return true;
        if (!category.StartsWith("Microsoft.AspNetCore.Diagnostics.", StringComparison.Ordinal)) return false;
        return eventId.Name == "UnhandledException" ? logger.RequestId is not null : eventId.Name == "ResponseStarted";
    }

    // The framework's own scopes repeat on every line the ids and the path that the event has once.
    private static void AddScope(object? scope, Dictionary<string, object?> fields)
    {
        var origin = scope?.GetType().FullName ?? "";
        var isFrameworks = origin.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal)
            || origin.EndsWith("+ActivityLogScope", StringComparison.Ordinal);
        if (!isFrameworks) AddValues(scope, fields);
    }

    private static void AddValues(object? state, Dictionary<string, object?> fields)
    {
        if (state is not IEnumerable<KeyValuePair<string, object?>> values) return;
        try
        {
            foreach (var (name, value) in values)
            {
                if (name == Template) continue;
                var key = name.TrimStart('@');
                fields[key is "category" or "event_id" or "event_name" ? $"{key}#2" : key] = value;
            }
        }
        catch (Exception)
        {
            // A template with more holes than values throws here. Those before the fault are kept.
        }
    }

    /// <summary>
    /// The message, or its template if filling that in could show a value that is masked for its name.
    /// </summary>
    private string Format<TState>(TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        try
        {
            var hasSecret = state is IEnumerable<KeyValuePair<string, object?>> && wide.HasSecretName(state);
            return (hasSecret ? TemplateOf(state) : null) ?? formatter(state, exception);
        }
        catch (Exception)
        {
            return TemplateOf(state) ?? Unreadable;
        }
    }

    private static string? TemplateOf(object? state)
    {
        try
        {
            return state is IReadOnlyList<KeyValuePair<string, object?>> and [.., (Template, string template)]
                ? template
                : null;
        }
        catch (Exception)
        {
            return null;
        }
    }
}
