using System.Collections.Concurrent;
using System.Runtime.Intrinsics;
using System.Text;
using Wide.Encode;
using Wide.Redact;

namespace Wide.Values;

/// <summary>A member's name, with all that can be known from it alone. Names recur, so they are shared.</summary>
internal sealed class Name : IEquatable<Name>
{
    private const int LongestShared = 64;
    private const int MostShared = 8192;

    private static readonly ConcurrentDictionary<string, Name> Shared = new(StringComparer.Ordinal);
    private static readonly ConcurrentDictionary<string, Name>.AlternateLookup<ReadOnlySpan<char>> SharedBySpan =
        Shared.GetAlternateLookup<ReadOnlySpan<char>>();

    private static int s_sharedCount;

    private readonly int _hash;
    private readonly Role _inHttp, _inEnvelope, _inLine, _inEntry;
    private byte[]? _encoded;

    private Name(string text)
    {
        Text = text;
        _hash = text.GetHashCode(StringComparison.Ordinal);
        if (text.Length < Vector128<byte>.Count && Encoded.Length <= Vector128<byte>.Count)
        {
            Span<byte> padded = stackalloc byte[Vector128<byte>.Count];
            Encoded.CopyTo(padded);
            (ShortEncoded, ShortEncodedLength) = (Vector128.Create<byte>(padded), Encoded.Length);
        }
        (InEvent, IsOwned) = text switch
        {
            "wide" or "timestamp" or "level" or "request_id" or "duration_ms" or "outcome" or "sample_weight"
                or "truncated" or "late" or "audit_chain" => (Role.Fixed, true),
            "service" => (Role.Text, true),
            "error" => (Role.Envelope, true),
            "logs" => (Role.Lines, true),
            "audit" => (Role.Entries, true),
            "timings" => (Role.Timings, true),
            "fields" => (Role.Bag, true),
            "message" or "operation" or "environment" or "version" or "commit" or "region" => (Role.Text, false),
            "trace_id" or "span_id" or "parent_span_id" => (Role.Id, false),
            "http" => (Role.Http, false),
            _ => (Role.Application, false),
        };
        _inHttp = text switch
        {
            "method" or "path" or "route" => Role.Text,
            "status" => Role.Fixed,
            _ => Role.Application,
        };
        _inEnvelope = text switch
        {
            "status" => Role.Fixed,
            "data" => Role.Free,
            "internal" => Role.Bag,
            "cause" => Role.Envelope,
            "errors" => Role.Envelopes,
            _ => Role.Text,
        };
        _inLine = text switch
        {
            "message" => Role.Text,
            "fields" => Role.Bag,
            _ => Role.Fixed,
        };
        _inEntry = text switch
        {
            "action" or "reason" => Role.Text,
            "timestamp" or "outcome" => Role.Fixed,
            "fields" => Role.Bag,
            _ => Role.Free,
        };
    }

    public string Text { get; }

    /// <summary>The role of a top-level member of this name.</summary>
    public Role InEvent { get; }

    /// <summary>Whether the library alone writes a top-level member of this name.</summary>
    public bool IsOwned { get; }

    /// <summary>What the last redactor to see this name made of it.</summary>
    public NameVerdict? Verdict { get; set; }

    /// <summary>The name as JSON, with its colon.</summary>
    public byte[] Encoded => _encoded ??= JsonBuffer.EncodeName(Text);

    /// <summary>The same, padded so that one move copies it, if it is that short.</summary>
    public Vector128<byte> ShortEncoded { get; }

    /// <summary>How much of <see cref="ShortEncoded"/> counts: nothing, if the name is longer.</summary>
    public int ShortEncodedLength { get; }

    public static Name Of(ReadOnlySpan<char> text)
    {
        if (text.Length <= LongestShared && SharedBySpan.TryGetValue(text, out var known)) return known;

        // Repaired here, since two names that differ only in their broken parts are one name once written.
        var whole = text.ToString();
        if (text.ContainsAnyInRange('\ud800', '\udfff')) whole = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(whole));
        if (whole.Length > LongestShared) return new Name(whole);

        // Names that come from data, such as ids, must not fill the memory. Those in use soon return.
        if (Interlocked.Increment(ref s_sharedCount) % MostShared == 0) Shared.Clear();
        return Shared.GetOrAdd(whole, static text => new Name(text));
    }

    /// <summary>The role of a member of this name in an object with the given role.</summary>
    public Role RoleIn(Role parent) => parent switch
    {
        Role.Event => InEvent,
        Role.Http => _inHttp,
        Role.Envelope => _inEnvelope,
        Role.Line => _inLine,
        Role.Entry => _inEntry,
        _ => Role.Application,
    };

    public bool Equals(Name? other) =>
        other is not null && _hash == other._hash && (ReferenceEquals(this, other) || Text == other.Text);

    public override bool Equals(object? obj) => Equals(obj as Name);

    public override int GetHashCode() => _hash;
}
