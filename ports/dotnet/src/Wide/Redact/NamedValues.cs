using System.Buffers;
using System.Text.RegularExpressions;
using static Wide.Redact.Scanning;

namespace Wide.Redact;

/// <summary>Finds values that follow a secret name: parameters, quoted values and header lines (SPEC 11.2).</summary>
internal static partial class NamedValues
{
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create(LettersAndDigits + "_.-");
    private static readonly SearchValues<char> ValueEnds =
        SearchValues.Create([.. Enumerable.Range(0, 0x21).Select(code => (char)code), .. "&;\"'<>"]);

    [GeneratedRegex("[\"']? ?: ?[\"']")]
    private static partial Regex Opening { get; }

    [GeneratedRegex($@"\r\n[{W}-]{{1,64}}: [^\r\n]+")]
    private static partial Regex HeaderLine { get; }

    public static void Find(ReadOnlySpan<char> text, SecretNames names, Findings findings)
    {
        FindParameters(text, names, findings);
        FindQuoted(text, names, findings);
        foreach (var match in HeaderLine.EnumerateMatches(text))
        {
            var colon = match.Index + text[match.Index..].IndexOf(':');
            if (names.Contains(text[(match.Index + 2)..colon])) findings.Add(colon + 2, match.Index + match.Length);
        }
    }

    private static void FindParameters(ReadOnlySpan<char> text, SecretNames names, Findings findings)
    {
        for (var from = 0; text[from..].IndexOf('=') is >= 0 and var offset;)
        {
            var sign = from + offset;
            var name = RunBefore(text, sign, NameCharacters);
            from = sign + 1;
            if (!names.Contains(text[name..sign], isInQuery: name > 0 && text[name - 1] is '?' or '&')) continue;

            var isQuoted = text[from..] is ['"' or '\'', ..];
            var start = isQuoted ? from + 1 : from;
            from = OrEnd(
                text, start, isQuoted ? text[start..].IndexOf(text[from]) : text[start..].IndexOfAny(ValueEnds));
            findings.Add(start, from);
        }
    }

    private static void FindQuoted(ReadOnlySpan<char> text, SecretNames names, Findings findings)
    {
        for (var from = 0; Opening.TryFind(text, from, out var opening, out var start);)
        {
            from = start - 1;
            if (!names.Contains(text[RunBefore(text, opening, NameCharacters)..opening])) continue;

            var (quote, end) = (text[from], start);
            while (end < text.Length && text[end] != quote) end += text[end] == '\\' ? 2 : 1;
            from = Math.Min(end, text.Length);
            findings.Add(start, from);
        }
    }
}
