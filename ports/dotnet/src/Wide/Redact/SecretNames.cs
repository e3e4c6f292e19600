using System.Text.RegularExpressions;

namespace Wide.Redact;

/// <summary>Knows which names hold secrets (SPEC 11.1).</summary>
internal sealed partial class SecretNames(IEnumerable<string> keys)
{
    private const int LongestOnStack = 128;

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _keys =
        keys.Select(Fold).ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    [GeneratedRegex("passw(?:or)?d|passphrase|^(?:pass|pwd|ssn)\\z|token(?:hash|value)?\\z|"
        + "(?:secret|(?:api|private|secret|access|signing|encryption)key|(?:access|refresh|auth|api)token"
        + "|authorization|cookie|credential|cardnumber|creditcard|cv[vc]2?|jwt)(?:s|hash|value)?\\z")]
    private static partial Regex BuiltIn { get; }

    public static string Fold(string name) => Fold(name, new char[name.Length]).ToString();

    /// <summary>Whether a name is secret. In a URL's query a few more are.</summary>
    public bool Contains(ReadOnlySpan<char> name, bool isInQuery = false)
    {
        var folded =
            Fold(name, name.Length <= LongestOnStack ? stackalloc char[LongestOnStack] : new char[name.Length]);
        if (_keys.Contains(folded)) return true;
        if (isInQuery && (folded is "key" or "sig" or "auth" || folded.EndsWith("signature"))) return true;
        return BuiltIn.IsMatch(folded) && !folded.EndsWith("tofirsttoken") && !folded.EndsWith("costpertoken");
    }

    private static ReadOnlySpan<char> Fold(ReadOnlySpan<char> name, Span<char> folded)
    {
        var length = 0;
        foreach (var character in name)
        {
            if (char.IsAsciiLetterOrDigit(character)) folded[length++] = (char)(character | 0x20);
            else if (!char.IsAscii(character)) folded[length++] = character;
        }
        return folded[..length];
    }
}
