using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Wide.Config;
using Wide.Encode;
using Wide.Otlp;

namespace Wide;

/// <summary>
/// Sends each event as an OTLP/HTTP log record, with the attribute names of the semantic conventions. What is not given
/// comes from the standard <c>OTEL_*</c> variables.
/// </summary>
public sealed class OtlpDrain : NetworkDrain
{
    private const string Protobuf = "http/protobuf", Json = "http/json";

    /// <summary>Reads the environment.</summary>
    public OtlpDrain()
        : base("otlp")
    {
        foreach (var (name, value) in PairsIn(Setting("HEADERS"))) Headers[name] = value;
        foreach (var (name, value) in PairsIn(Identity.Variable("OTEL_RESOURCE_ATTRIBUTES"))) Resource[name] = value;
        Gzip = Setting("COMPRESSION") == "gzip";
        if (int.TryParse(Setting("TIMEOUT"), CultureInfo.InvariantCulture, out var timeoutMs) && timeoutMs > 0)
        {
            Timeout = TimeSpan.FromMilliseconds(timeoutMs);
        }
    }

    /// <summary>The collector, to which <c>/v1/logs</c> is added. <c>http://localhost:4318</c> by default.</summary>
    public string? Endpoint { get; init; }

    /// <summary>The whole URL, for a backend whose path is another.</summary>
    public string? Url { get; init; }

    /// <summary><c>http/protobuf</c>, the default, or <c>http/json</c>.</summary>
    public string Protocol { get; init; } = Setting("PROTOCOL") ?? Protobuf;

    /// <summary>More attributes of the resource. What an event says of its service wins over them.</summary>
    public IDictionary<string, string> Resource { get; } = new Dictionary<string, string>();

    private protected override string MediaType => Protocol == Json ? "application/json" : "application/x-protobuf";

    private protected override string? Address
    {
        get
        {
            if ((Url ?? (Endpoint is null ? Identity.Variable("OTEL_EXPORTER_OTLP_LOGS_ENDPOINT") : null)) is { } whole)
            {
                return whole;
            }
            var parts =
                (Endpoint ?? Identity.Variable("OTEL_EXPORTER_OTLP_ENDPOINT") ?? "http://localhost:4318").Split('?', 2);
            parts[0] = $"{parts[0].TrimEnd('/')}/v1/logs";
            return string.Join('?', parts);
        }
    }

    internal override void Check()
    {
        base.Check();
        OptionChecks.Require(
            Protocol is Protobuf or Json,
            "OtlpDrain.Protocol or OTEL_EXPORTER_OTLP_PROTOCOL",
            $"{Protobuf} or {Json}",
            Protocol);
    }

    private protected override bool IsPassing(int status) => status is 429 or 502 or 503 or 504;

    private protected override void Encode(IReadOnlyList<WideEvent> batch, ArrayBufferWriter<byte> body)
    {
        using IMessageWriter writer = Protocol == Json ? new JsonMessageWriter(body) : new ProtobufWriter(body);
        new LogsRequest(writer).Write(batch, Resource);
    }

    private protected override Refusal? ReadSuccess(ReadOnlyMemory<byte> reply)
    {
        try
        {
            var (rejected, message) = reply.Span is [(byte)'{', ..]
                ? ReadJson(reply.Span)
                : ProtobufReply.Read(reply.Span);
            return rejected > 0 || message != "" ? new(message) { Only = int.CreateSaturating(rejected) } : null;
        }
        catch (Exception fault) when (fault is JsonException or FormatException or InvalidOperationException)
        {
            // The status said that they have arrived.
            return null;
        }
    }

    private static (long, string) ReadJson(ReadOnlySpan<byte> reply)
    {
        var partial = JsonElement.Parse(reply).Member("partialSuccess");
        var isCounted =
            long.TryParse(partial.Text("rejectedLogRecords"), CultureInfo.InvariantCulture, out var rejected);
        return (isCounted ? rejected : 0, partial.Text("errorMessage") ?? "");
    }

    private static string? Setting(string name) =>
        Identity.Variable($"OTEL_EXPORTER_OTLP_LOGS_{name}", $"OTEL_EXPORTER_OTLP_{name}");

    /// <summary>The members of a list such as <c>a=1,b=2</c>, or none if any of it is malformed.</summary>
    private static IEnumerable<(string, string)> PairsIn(string? list)
    {
        var pairs = (list ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2, StringSplitOptions.TrimEntries)).ToList();
        return pairs.TrueForAll(pair => pair is [not "", _])
            ? pairs.Select(pair => (Uri.UnescapeDataString(pair[0]), Uri.UnescapeDataString(pair[1])))
            : [];
    }
}
