using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Wide.Encode;
using Wide.Values;

namespace Wide.Errors;

/// <summary>Converts errors into envelopes (SPEC 5).</summary>
internal static class Envelopes
{
    private const int MostLevels = 10;

    private static readonly ConcurrentDictionary<Type, (string Name, Property[] Properties)> Types = new();

    /// <summary>The envelope of whatever is recorded as an error. It never throws.</summary>
    public static Node OfRecorded(Snapshot snapshot, object? error)
    {
        if (error is Exception exception) return Nested(snapshot, exception, 1, 0, isRecorded: true);

        var value = snapshot.Value(error, 1) ?? Node.Null();
        if (value.Kind == Kind.String) return Bare("Error", value);
        var message = value.IsContainer ? "A value that is not an error" : JsonBuffer.TextOf(value);
        return Bare("NonError", Node.Of(message)).Add(Names.Internal, Node.Object().Add(Names.Value, value));
    }

    /// <summary>The envelope and the fields of a call with a text, whose error may be among the latter.</summary>
    public static (Node? Envelope, Node Fields) BesideText(
        Snapshot snapshot, WideLevel level, object? fields, ref Exception? error)
    {
        // The error comes first where it can, so that vast fields cost it nothing.
        if (error is not null) return (OfRecorded(snapshot, error), snapshot.Fields(fields));
        var others = snapshot.FieldsBesideText(fields, level, out error);
        return (error is null ? null : OfRecorded(snapshot, error), others);
    }

    /// <summary>The envelope of an exception that stands among other values.</summary>
    public static Node OfValue(Snapshot snapshot, object exception, int depth) =>
        Build(snapshot, (Exception)exception, depth, 0, isRecorded: false);

    private static Node Bare(string name, Node message) =>
        Node.Object().Add(Names.ErrorName, Node.Of(name)).Add(Names.Message, message);

    private static Node Nested(Snapshot snapshot, Exception exception, int depth, int level, bool isRecorded)
    {
        if (level == MostLevels || (level > 0 && snapshot.IsSpent)) return Bare("Error", snapshot.Text(Node.Truncated));
        if (!snapshot.TryEnter(exception)) return Bare("Error", snapshot.Text(Snapshot.Circular));
        try
        {
            return Build(snapshot, exception, depth, level, isRecorded);
        }
        catch (Exception)
        {
            return Bare(Readers.NameOf(exception.GetType()), Node.Of(Snapshot.Unreadable));
        }
        finally
        {
            snapshot.Leave();
        }
    }

    private static Node Build(Snapshot snapshot, Exception exception, int depth, int level, bool isRecorded)
    {
        // The depth limit spares a recorded envelope, so its scalars must survive however deep it stands.
        var dataDepth = isRecorded ? Math.Min(depth + 1, snapshot.Limits.Depth) : depth + 1;
        var internalDepth = isRecorded ? Math.Min(depth + 1, snapshot.Limits.Depth - 1) : depth + 1;
        var (name, properties) = Types.GetOrAdd(exception.GetType(), Describe);
        var wide = exception as WideException;

        var failure = snapshot.Limits.IsForClient ? null : Safely(exception, FailedValidationException.Of, null);
        var details = failure?.Details(snapshot) ?? Node.Object();
        if (failure is null) Properties.ReadInto(details, properties, snapshot, exception, internalDepth + 1);
        details.Merge(snapshot.Fields(wide?.Internal, internalDepth));
        if (Safely(exception, static each => each.Data is { Count: > 0 } data ? data : null, null) is { } entries)
        {
            details.Merge(snapshot.Fields(entries, internalDepth));
        }

        var envelope = Bare(name, snapshot.Text(Safely(failure ?? exception, OwnMessage, Snapshot.Unreadable)));
        var helpLink = Safely(exception, static each => each.HelpLink, null);
        if (wide is null) Promote(details, envelope, snapshot.TextIfAny(helpLink));
        else AddGuidance(snapshot, wide, envelope, dataDepth);
        if (snapshot.Limits.IsForClient)
        {
            // The rest is for the log alone.
            details.Release();
            return envelope;
        }

        if (snapshot.Limits.Stacks)
        {
            envelope.Add(Names.Stack, snapshot.TextIfAny(Safely(exception, static each => each.StackTrace, null)));
        }

        if (exception is AggregateException { InnerExceptions: { Count: > 0 } members })
        {
            var errors = envelope.Ensure(Names.Errors, Kind.Array);
            for (var index = 0; index < members.Count && snapshot.HasRoom(errors); index++)
            {
                errors.Add(Nested(snapshot, members[index], depth + 2, level + 1, isRecorded));
            }
        }
        else if (exception.InnerException is { } cause)
        {
            envelope.Add(Names.Cause, Nested(snapshot, cause, depth + 1, level + 1, isRecorded));
        }
        return envelope.Add(Names.Internal, details.Count > 0 ? details : null);
    }

    private static void AddGuidance(Snapshot snapshot, WideException error, Node envelope, int dataDepth) => envelope
        .Add(Names.Code, snapshot.TextIfAny(error.Code))
        .Add(Names.Why, snapshot.TextIfAny(error.Why))
        .Add(Names.Fix, snapshot.TextIfAny(error.Fix))
        .Add(Names.Link, snapshot.TextIfAny(error.Link))
        .Add(Names.Status, Node.Of(error.Status))
        .Add(Names.Data, snapshot.ValueIfAny(error.PublicData, dataDepth));

    /// <summary>Moves the properties of a foreign exception that have a place in the envelope to it.</summary>
    private static void Promote(Node details, Node envelope, Node? helpLink)
    {
        foreach (var place in (ReadOnlySpan<Name>)[Names.Code, Names.Why, Names.Fix, Names.Link, Names.Status])
        {
            foreach (var member in details)
            {
                if (!member.Name.Text.Equals(place.Text, StringComparison.OrdinalIgnoreCase)) continue;
                if (place == Names.Code && member.Kind == Kind.Number && double.IsInteger(member.Number))
                {
                    member.Become(JsonBuffer.TextOf(member));
                }
                if (place == Names.Status ? !member.IsStatus : member.Kind != Kind.String) continue;
                envelope.Add(place, details.Take(member.Name));
                break;
            }
            if (place == Names.Link && envelope[place] is null) envelope.Add(place, helpLink);
        }
    }

    /// <summary>
    /// The message, without those of its members that an <see cref="AggregateException"/> adds to it.
    /// </summary>
    private static string OwnMessage(Exception exception)
    {
        var message = exception.Message;
        if (exception is not AggregateException group) return message;
        var added = string.Concat(group.InnerExceptions.Select(member => $" ({member.Message})"));
        return message.EndsWith(added, StringComparison.Ordinal) ? message[..^added.Length] : message;
    }

    private static T Safely<T>(Exception exception, Func<Exception, T> read, T otherwise)
    {
        try
        {
            return read(exception);
        }
        catch (Exception)
        {
            return otherwise;
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "TargetSite is looked up to be left out.")]
    private static (string, Property[]) Describe(Type type)
    {
        var family = type.IsAssignableTo(typeof(WideException)) ? typeof(WideException)
            : type.IsAssignableTo(typeof(AggregateException)) ? typeof(AggregateException)
            : typeof(Exception);
        var name = type == typeof(WideException) ? "WideError" : Readers.NameOf(type);
        return (name, Properties.Of(type, member => family.GetProperty(member.Name) is null));
    }
}
