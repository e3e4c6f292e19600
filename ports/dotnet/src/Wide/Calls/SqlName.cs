using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using static Wide.Calls.SqlTokens;

namespace Wide.Calls;

/// <summary>
/// Builds a call's name from the tokens of a statement, in linear time, and drops each value or row that only repeats
/// the one before it (SPEC 16.3).
/// </summary>
internal sealed class SqlName
{
    // An application runs the same few hundred statements over and over. One with its values in it never comes again.
    private const int MostRemembered = 1000, LongestRemembered = 8192;

    private static readonly ConcurrentDictionary<(string, SqlDialect), string> Remembered = new();
    private static int s_rememberedCount;

    /// <summary>The tokens so far, and the spaces between them.</summary>
    private readonly List<string> _pieces = [];

    /// <summary>The open brackets: where each stands among the pieces, and whether it holds a list of values.</summary>
    private readonly Stack<(int Start, bool HoldsValues)> _brackets = [];

    private string _last = "";
    private int _length;
    private bool _wantsSpace, _isAfterRow;

    public static string Of(string sql, SqlDialect dialect)
    {
        if (sql.Length > LongestRemembered) return new SqlName().Fold(sql, dialect);
        if (Remembered.TryGetValue((sql, dialect), out var known)) return known;
        if (Interlocked.Increment(ref s_rememberedCount) % MostRemembered == 0) Remembered.Clear();
        return Remembered[(sql, dialect)] = new SqlName().Fold(sql, dialect);
    }

    private static bool Is(ReadOnlySpan<char> token, string word) => Ascii.EqualsIgnoreCase(token, word);

    private string Fold(ReadOnlySpan<char> sql, SqlDialect dialect)
    {
        while (!sql.IsEmpty && _length < Shortened.MostRead)
        {
            var (kind, length) = Next(sql, dialect);
            var token = sql[..length];
            sql = sql[length..];
            var isSignOfNumber = token is "-" or "+" && _last is "(" or "," or "[" or "=" or "<" or ">"
                && sql is [(>= '0' and <= '9') or '.', ..];
            if (kind == SqlToken.Gap) _wantsSpace = true;
            else if (kind == SqlToken.Value || StandsForValue(kind, token, sql, dialect)) Add("?");
            // A value's cast goes with it, or a list of them would not fold.
            else if (token is "::" && _last == "?") sql = sql[(sql.IsEmpty ? 0 : Next(sql, dialect).Length)..];
            else if (!isSignOfNumber) Add(token.ToString());
        }
        return Shortened.Of(string.Concat(_pieces));
    }

    /// <summary>Whether a token stands for data where it is, though it is no literal by itself.</summary>
    private bool StandsForValue(SqlToken kind, ReadOnlySpan<char> token, ReadOnlySpan<char> rest, SqlDialect dialect)
    {
        var isItem = _last is "(" or "," && _brackets.TryPeek(out var bracket) && bracket.HoldsValues;
        if (kind == SqlToken.Word)
        {
            return Is(token, "true") || Is(token, "false") || (isItem && (Is(token, "null") || Is(token, "default")));
        }
        // SQLite reads a name in double quotes as a string if there is no such column.
        return dialect == SqlDialect.Sqlite && token[0] == '"' && rest is not ['.', ..]
            && (isItem || _last is "=" or "<" or ">" || Is(_last, "like"));
    }

    private void Add(string token)
    {
        var isCloser = token is ")" or "]";
        var hasSpace = _last == "," || (_wantsSpace && _last is not ("" or "(" or "["));
        if (hasSpace && !isCloser && token != ",") Push(" ");
        if (token is "(" or "[")
        {
            _brackets.Push((_pieces.Count, Is(_last, "in") || Is(_last, "values") || (_last == "," && _isAfterRow)));
        }
        Push(token);

        (int Start, bool HoldsValues) closed = default;
        if (isCloser && _brackets.TryPop(out closed)) DropIfRepeated(closed.Start);
        else if (token == "?") DropIfRepeated(_pieces.Count - 1);
        if (token != ",") _isAfterRow = closed.HoldsValues;
        (_last, _wantsSpace) = (token, false);
    }

    private void Push(string piece)
    {
        _pieces.Add(piece);
        _length += piece.Length;
    }

    /// <summary>
    /// Drops the pieces from there on, with the comma before them, if they hold a "?" and also stand before that.
    /// </summary>
    private void DropIfRepeated(int start)
    {
        var pieces = CollectionsMarshal.AsSpan(_pieces);
        var latest = pieces[start..];
        var comma = start - 2;
        if (comma < latest.Length || pieces[comma] != ",") return;
        if (!pieces[..comma].EndsWith(latest) || !latest.Contains("?")) return;
        foreach (var piece in pieces[comma..]) _length -= piece.Length;
        _pieces.RemoveRange(comma, pieces.Length - comma);
    }
}
