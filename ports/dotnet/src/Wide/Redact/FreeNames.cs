using Wide.Values;

namespace Wide.Redact;

/// <summary>Keeps apart the members of one object whose names were masked or cut to the same (SPEC 11.4).</summary>
internal sealed class FreeNames
{
    private readonly HashSet<string> _taken = [];
    private readonly Dictionary<string, int> _lastSuffixes = [];

    public FreeNames(Node parent)
    {
        foreach (var member in parent) _taken.Add(member.Name.Text);
    }

    public Name Claim(string wanted)
    {
        var (name, suffix) = (wanted, _lastSuffixes.GetValueOrDefault(wanted, 1));
        while (!_taken.Add(name)) name = $"{wanted}#{++suffix}";
        _lastSuffixes[wanted] = suffix;
        return Name.Of(name);
    }
}
