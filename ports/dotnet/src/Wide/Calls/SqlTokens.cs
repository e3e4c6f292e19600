using System.Text.RegularExpressions;

namespace Wide.Calls;

/// <summary>What a token is. A gap is white space or a comment, and a value is a literal or a placeholder.</summary>
internal enum SqlToken
{
    Gap,
    Value,
    Word,
    Quoted,
    Sign,
}

/// <summary>Splits SQL as its dialect does, as far as that tells values from all else (SPEC 16.3).</summary>
internal static partial class SqlTokens
{
    private const string Word = "[A-Za-z0-9_]", WordStart = @"[A-Za-z_\x80-\uffff]";

    [GeneratedRegex(@"^[\0- ]+")]
    private static partial Regex Space { get; }

    [GeneratedRegex($@"^{WordStart}[A-Za-z0-9_$\x80-\uffff]*")]
    private static partial Regex Identifier { get; }

    /// <summary>A number takes in any letters that follow, which make 0x1F, 1_000 and 1e9 whole.</summary>
    [GeneratedRegex($@"^(?:\.?[0-9][A-Za-z0-9_.]*(?:(?<=[eE])[+-][0-9]+)?|\?[0-9]*|[:@$]{Word}+)")]
    private static partial Regex NumberOrPlaceholder { get; }

    [GeneratedRegex($@"^\$(?:{WordStart}[A-Za-z0-9_\x80-\uffff]*)?\$")]
    private static partial Regex DollarQuote { get; }

    /// <summary>What may stand right before a string: E, N, X, B, U&amp;, or MySQL's character set.</summary>
    [GeneratedRegex($"^(?:[ENXBenxb]|[Uu]&|_{Word}{{1,16}})(?=')")]
    private static partial Regex StringPrefix { get; }

    [GeneratedRegex($"^(?:::|@@{Word}*)")]
    private static partial Regex DoubleSign { get; }

    /// <summary>The kind and the length of the token that a statement starts with. It must not be empty.</summary>
    public static (SqlToken Kind, int Length) Next(ReadOnlySpan<char> sql, SqlDialect dialect)
    {
        if (GapLength(sql, dialect) is > 0 and var gap) return (SqlToken.Gap, gap);
        if (ValueLength(sql, dialect) is > 0 and var value) return (SqlToken.Value, value);
        if (Length(Identifier, sql) is > 0 and var word) return (SqlToken.Word, word);
        return (sql[0], dialect) switch
        {
            ('"', _) or ('`', not SqlDialect.Postgres) => (SqlToken.Quoted, EndOfQuoted(sql, 0, hasEscapes: false)),
            ('[', SqlDialect.Sqlite) => (SqlToken.Quoted, After(sql, 0, "]")),
            _ => (SqlToken.Sign, Math.Max(Length(DoubleSign, sql), 1)),
        };
    }

    private static int GapLength(ReadOnlySpan<char> sql, SqlDialect dialect) => sql switch
    {
        ['/', '*', ..] => dialect == SqlDialect.Postgres ? EndOfNestedComment(sql) : After(sql, 2, "*/"),
        ['-', '-', > ' ', ..] when dialect == SqlDialect.MySql => 0,
        ['-', '-', ..] => After(sql, 0, "\n"),
        ['#', ..] when dialect == SqlDialect.MySql => After(sql, 0, "\n"),
        _ => Length(Space, sql),
    };

    private static int ValueLength(ReadOnlySpan<char> sql, SqlDialect dialect)
    {
        var (isMySql, isPostgres) = (dialect == SqlDialect.MySql, dialect == SqlDialect.Postgres);
        var quoteAt = Length(StringPrefix, sql);
        if (sql[quoteAt] == '\'' || (isMySql && sql[0] == '"'))
        {
            return EndOfQuoted(sql, quoteAt, hasEscapes: isMySql || (isPostgres && sql[0] is 'E' or 'e'));
        }
        return isPostgres && Length(DollarQuote, sql) is > 0 and var tag
            ? After(sql, tag, sql[..tag])
            : Length(NumberOrPlaceholder, sql);
    }

    private static int Length(Regex pattern, ReadOnlySpan<char> sql)
    {
        var matches = pattern.EnumerateMatches(sql);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    /// <summary>Where the next closer ends. What is never closed runs to the end, so that none of it shows.</summary>
    private static int After(ReadOnlySpan<char> sql, int from, ReadOnlySpan<char> closer) =>
        sql[from..].IndexOf(closer) is >= 0 and var at ? from + at + closer.Length : sql.Length;

    private static int EndOfQuoted(ReadOnlySpan<char> sql, int at, bool hasEscapes)
    {
        var quote = sql[at];
        for (at++; at < sql.Length; at++)
        {
            if (hasEscapes && sql[at] == '\\') at++;
            else if (sql[at] == quote && (++at == sql.Length || sql[at] != quote)) return at;
        }
        return sql.Length;
    }

    private static int EndOfNestedComment(ReadOnlySpan<char> sql)
    {
        var at = "/*".Length;
        for (var depth = 1; depth > 0 && at < sql.Length; at++)
        {
            if (sql[at..] is ['/', '*', ..]) (depth, at) = (depth + 1, at + 1);
            else if (sql[at..] is ['*', '/', ..]) (depth, at) = (depth - 1, at + 1);
        }
        return at;
    }
}
