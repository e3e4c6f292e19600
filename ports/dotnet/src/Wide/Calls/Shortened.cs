namespace Wide.Calls;

/// <summary>Cuts the middle out of a long name. Its end says more than that does, as a query's WHERE does.</summary>
internal static class Shortened
{
    /// <summary>How many characters of a name need be read.</summary>
    public const int MostRead = 20_000;

    private const int Most = 500, Head = 250, Tail = 247;

    public static string Of(string name)
    {
        if (name.Length <= Most) return name;
        var characters = name.EnumerateRunes().Take(MostRead).ToArray();
        return characters.Length <= Most
            ? name
            : $"{string.Concat(characters[..Head])} … {string.Concat(characters[^Tail..])}";
    }
}
