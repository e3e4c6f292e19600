using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using Wide.Redact;
using Wide.Values;

namespace Wide;

/// <summary>One thing that a validator has refused.</summary>
/// <param name="Path">Where it stands in the input, such as <c>items[0].count</c>.</param>
/// <param name="Message">What is wrong with it.</param>
/// <param name="Input">The value. It is never logged, and is masked where the message quotes it.</param>
public sealed record ValidationIssue(string Path, string Message, object? Input = null);

/// <summary>
/// Stands for a failed validation in an event: by the paths and messages of its issues, and none of the values.
/// </summary>
public sealed class FailedValidationException : Exception
{
    private const int NamedIssues = 5, MostIssues = 100;

    /// <summary>A value of one or two characters is in every sentence.</summary>
    private const int ShortestMasked = 3;

    private readonly (string Path, string Message)[] _issues;

    /// <summary>Takes the first 100 issues, and lets go of their values.</summary>
    public FailedValidationException(IEnumerable<ValidationIssue> issues) =>
        _issues = [.. issues.Take(MostIssues).Select(issue => (Dotted(issue.Path), WithoutInput(issue)))];

    /// <inheritdoc />
    public override string Message => "Validation failed at " + string.Join(", ", _issues.Take(NamedIssues)
        .Select(each => $"{(each.Path == "" ? "the root" : each.Path)} ({each.Message})"));

    /// <summary>What to log in place of a validation library's exception. Null for any other.</summary>
    internal static FailedValidationException? Of(Exception exception) => exception switch
    {
        FailedValidationException own => own,
        ValidationException { ValidationResult: var result } refusal => new(
            result.MemberNames.DefaultIfEmpty("")
                .Select(name => new ValidationIssue(name, result.ErrorMessage ?? "", refusal.Value))),
        _ when IsOfFluentValidation(exception) && Read(exception, "Errors") is IEnumerable errors
            && errors.Cast<object>().Select(FromFluentValidation).ToList() is [_, ..] issues => new(issues),
        _ => null,
    };

    /// <summary>The envelope's <c>internal</c>.</summary>
    internal Node Details(Snapshot snapshot)
    {
        var issues = Node.Array();
        foreach (var (path, message) in _issues)
        {
            issues.Add(Node.Object().Add(Names.Path, snapshot.Text(path)).Add(Names.Message, snapshot.Text(message)));
        }
        return Node.Object().Add(Names.Issues, issues);
    }

    // By name, since this library refers to no other.
    private static bool IsOfFluentValidation(Exception exception)
    {
        var type = exception.GetType();
        while (type is { FullName: not "FluentValidation.ValidationException" }) type = type.BaseType;
        return type is not null;
    }

    private static ValidationIssue FromFluentValidation(object failure) =>
        new($"{Read(failure, "PropertyName")}", $"{Read(failure, "ErrorMessage")}", Read(failure, "AttemptedValue"));

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Without them, it is logged as any other.")]
    private static object? Read(object owner, string name) => owner.GetType().GetProperty(name)?.GetValue(owner);

    private static string Dotted(string path) =>
        path.TrimStart('$').Replace('[', '.').Replace("]", null).TrimStart('.');

    private static string WithoutInput(ValidationIssue issue)
    {
        // A message has the value in the culture of its thread.
        string?[] spellings = [issue.Input?.ToString(), Readers.TextOf(issue.Input)];
        return spellings.Where(input => input?.Length >= ShortestMasked).Distinct().Aggregate(
            issue.Message, (message, input) => message.Replace(input!, Redactor.Mask, StringComparison.Ordinal));
    }
}
