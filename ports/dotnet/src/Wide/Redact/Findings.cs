using System.Text;
using System.Text.RegularExpressions;

namespace Wide.Redact;

/// <summary>The spans of one text that the detectors have found.</summary>
internal sealed class Findings
{
    private const int MostKeptCapacity = 4096;

    private readonly List<(int Start, int End)> _spans = [];
    private StringBuilder _masked = new();

    public int Count => _spans.Count;

    public (int Start, int End) this[int index] => _spans[index];

    public void Clear() => _spans.Clear();

    public void Add(int start, int end)
    {
        if (end > start) _spans.Add((start, end));
    }

    public void Add(ValueMatch match) => Add(match.Index, match.Index + match.Length);

    /// <summary>The head of the text, with one mask for each run of spans that starts in it.</summary>
    public string Apply(ReadOnlySpan<char> head)
    {
        if (_spans is [(0, var whole)] && whole >= head.Length) return Redactor.Mask;

        _spans.Sort();
        var maskedTo = -1;
        foreach (var (start, end) in _spans)
        {
            if (start >= head.Length) break;
            if (start > maskedTo) _masked.Append(head[Math.Max(maskedTo, 0)..start]).Append(Redactor.Mask);
            maskedTo = Math.Max(maskedTo, end);
        }
        var masked = _masked.Append(head[Math.Clamp(maskedTo, 0, head.Length)..]).ToString();
        _masked = _masked.Capacity > MostKeptCapacity ? new() : _masked.Clear();
        return masked;
    }
}
