using Wide.Values;

namespace Wide.Accumulate;

// Lines, recorded errors and audit entries (SPEC 6), and what a one-line event says (SPEC 7.3).
internal sealed partial class Draft
{
    private const int MostAuditEntries = 100;

    private object? _firstError, _latestError;

    public bool HasError => Root[Names.Error] is not null;

    public bool IsAuditFull => Root[Names.Audit]?.Count >= MostAuditEntries;

    /// <summary>Puts an envelope among a line's fields, without losing one that was given.</summary>
    public static Node WithError(Node fields, Node envelope)
    {
        if (fields[Names.Error] is { } given) fields.Ensure(Names.Fields).Merge(Names.Error, given.Copy());
        fields.Put(Names.Error, envelope);
        return fields;
    }

    public void AddLine(WideLevel level, Node message, Node fields)
    {
        Raise(level);
        var line = Node.Object()
            .Add(Names.Level, Node.Of(level.Spelling()))
            .Add(Names.Message, message)
            .Add(Names.AtMs, Node.Of(Round(ElapsedMs)));
        if (fields.Count > 0) line.Add(Names.Fields, fields);
        else fields.Release();

        var logs = Root.Ensure(Names.Logs, Kind.Array);
        // One line more than the limit shows the cut.
        if (logs.Count <= Limits.Logs) logs.Add(line);
        else line.Release();
    }

    public void Record(WideLevel level, object? error, Node envelope, Node fields)
    {
        Raise(level);
        if (!HasError)
        {
            Root.Add(Names.Error, envelope);
            _firstError = error;
            Set(fields);
        }
        else if (IsSame(error, _firstError) || IsSame(error, _latestError))
        {
            envelope.Release();
            Set(fields);
        }
        else
        {
            AddLine(level, envelope[Names.Message]!.Copy(), WithError(fields, envelope));
        }
        _latestError = error;
    }

    public void AddAuditEntry(Node entry) => Root.Ensure(Names.Audit, Kind.Array).Add(entry);

    /// <summary>Makes this the one-line event of a call.</summary>
    public void Say(WideLevel level, Node? message, Node? envelope, Node fields)
    {
        Level = level;
        Set(fields);
        if (message is not null && Root.Take(Names.Message) is { } given)
        {
            Root.Ensure(Names.Fields).Put(Names.Message, given);
        }
        Root.Add(Names.Message, message).Add(Names.Error, envelope);
    }

    private static bool IsSame(object? error, object? other) =>
        ReferenceEquals(error, other) || (error is string or IConvertible and ValueType && error.Equals(other));

    private void Raise(WideLevel level)
    {
        if (level > Level) Level = level;
    }
}
