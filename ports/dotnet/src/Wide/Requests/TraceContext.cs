using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Wide.Requests;

/// <summary>An event's place in a W3C trace (SPEC 8.1).</summary>
internal sealed partial record TraceContext(string? TraceId, string? SpanId, string? ParentSpanId, int Flags)
{
    [GeneratedRegex(
        @"^(?!ff)(?!00.{53}.)[0-9a-f]{2}-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}(?:-.*)?\z")]
    private static partial Regex Valid { get; }

    /// <summary>The context of a request that came with this header, if it is valid.</summary>
    public static TraceContext? FromHeader(string? header) => header is not null && Valid.IsMatch(header)
        ? new(header[3..35], Ids.NewSpanId(), header[36..52], int.Parse(header[53..55], NumberStyles.HexNumber, null))
        : null;

    /// <summary>
    /// The context of the current activity, if a tracer records it or it continues the caller's trace. ASP.NET Core
    /// starts one for every request, whose ids would otherwise lead nowhere.
    /// </summary>
    public static TraceContext? FromActivity(string? callersTraceId = null)
    {
        if (Activity.Current is not { IdFormat: ActivityIdFormat.W3C } activity) return null;
        if (!activity.Recorded && (callersTraceId is null || activity.TraceId.ToHexString() != callersTraceId))
        {
            return null;
        }
        var parent = activity.ParentSpanId.ToHexString();
        return new(
            activity.TraceId.ToHexString(),
            activity.SpanId.ToHexString(),
            parent.AsSpan().ContainsAnyExcept('0') ? parent : null,
            (int)activity.ActivityTraceFlags);
    }

    /// <summary>A new span: a child of the given one, or else the root of a new, sampled trace (SPEC 17).</summary>
    public static TraceContext Below(TraceContext? parent) => parent?.TraceId is null
        ? new(Ids.NewTraceId(), Ids.NewSpanId(), null, (int)ActivityTraceFlags.Recorded)
        : new(parent.TraceId, Ids.NewSpanId(), parent.SpanId, parent.Flags);

    /// <summary>The header that passes this context on, if its ids make a valid one.</summary>
    public string? ToHeader()
    {
        var header = $"00-{TraceId}-{SpanId}-0{Flags & 3}";
        return TraceId?.Length == 32 && Valid.IsMatch(header) ? header : null;
    }
}
