using Wide.Config;

namespace Wide;

/// <summary>What the errors of one definition say. Each member is that of <see cref="WideException"/>.</summary>
/// <param name="Message">What went wrong.</param>
public sealed record ErrorDetails(string Message)
{
    /// <inheritdoc cref="WideException.Status" />
    public int Status { get; init; } = 500;

    /// <inheritdoc cref="WideException.Why" />
    public string? Why { get; init; }

    /// <inheritdoc cref="WideException.Fix" />
    public string? Fix { get; init; }

    /// <inheritdoc cref="WideException.Link" />
    public string? Link { get; init; }

    /// <inheritdoc cref="WideException.PublicData" />
    public object? PublicData { get; init; }
}

/// <summary>A group of errors that are defined once. Their codes are <c>prefix.name</c>.</summary>
/// <example>
/// <code>
/// var cart = new ErrorCatalog("cart");
/// var soldOut = cart.Define("sold_out", (string item) => new($"{item} is sold out") { Status = 409 });
/// throw soldOut.Create("Tea");
/// </code>
/// </example>
/// <param name="prefix">What the codes start with.</param>
public sealed class ErrorCatalog(string prefix)
{
    /// <summary>Defines an error whose texts are fixed.</summary>
    /// <exception cref="ArgumentException">The definition is wrong. The message names it.</exception>
    public ErrorDefinition Define(string name, ErrorDetails details)
    {
        var code = CodeOf(name);
        OptionChecks.Require(!string.IsNullOrEmpty(details?.Message), $"{code}.Message", "a text", details?.Message);
        OptionChecks.RequireRange(details!.Status, $"{code}.Status", 400, 599);
        return new(new(code, _ => details));
    }

    /// <summary>Defines an error whose texts are made from a parameter. Use a tuple or a record for several.</summary>
    /// <exception cref="ArgumentException">The definition is wrong. The message names it.</exception>
    public ErrorDefinition<T> Define<T>(string name, Func<T, ErrorDetails> describe)
    {
        OptionChecks.Require(describe is not null, CodeOf(name), "described by a function", describe);
        return new(CodeOf(name), describe!);
    }

    private string CodeOf(string name)
    {
        OptionChecks.Require(!string.IsNullOrEmpty(prefix), "a catalog's prefix", "a name", prefix);
        OptionChecks.Require(!string.IsNullOrEmpty(name), $"each error of {prefix}", "named", name);
        return $"{prefix}.{name}";
    }
}

/// <summary>One error of a catalog, whose texts are made from a parameter.</summary>
public sealed class ErrorDefinition<T>
{
    private readonly Func<T, ErrorDetails> _describe;

    internal ErrorDefinition(string code, Func<T, ErrorDetails> describe) => (Code, _describe) = (code, describe);

    /// <summary>The code of these errors.</summary>
    public string Code { get; }

    /// <summary>Makes one occurrence, for you to throw.</summary>
    /// <param name="parameter">What its texts are made from.</param>
    /// <param name="cause">The error that led to it.</param>
    /// <param name="internalFields">Fields that are logged and never sent to the client.</param>
    public WideException Create(T parameter, Exception? cause = null, object? internalFields = null)
    {
        var details = _describe(parameter);
        return new(details.Message, cause)
        {
            Code = Code,
            Status = details.Status,
            Why = details.Why,
            Fix = details.Fix,
            Link = details.Link,
            PublicData = details.PublicData,
            Internal = internalFields,
        };
    }

    /// <summary>Whether an error is one of these. It suits the <c>when</c> of a <c>catch</c>.</summary>
    public bool Matches(Exception? error) => error is WideException own && own.Code == Code;
}

/// <summary>One error of a catalog, whose texts are fixed.</summary>
public sealed class ErrorDefinition
{
    private readonly ErrorDefinition<object?> _definition;

    internal ErrorDefinition(ErrorDefinition<object?> definition) => _definition = definition;

    /// <inheritdoc cref="ErrorDefinition{T}.Code" />
    public string Code => _definition.Code;

    /// <summary>Makes one occurrence, for you to throw.</summary>
    /// <param name="cause">The error that led to it.</param>
    /// <param name="internalFields">Fields that are logged and never sent to the client.</param>
    public WideException Create(Exception? cause = null, object? internalFields = null) =>
        _definition.Create(null, cause, internalFields);

    /// <inheritdoc cref="ErrorDefinition{T}.Matches" />
    public bool Matches(Exception? error) => _definition.Matches(error);
}
