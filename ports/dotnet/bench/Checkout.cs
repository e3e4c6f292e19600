using System.Text;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Wide.Benchmarks;

/// <summary>
/// The project's workload: one request's event, written as a line to a file in blocks of 64 KiB. Serilog and the floor
/// are handed the merged values, and mask nothing. Each contender pays for making its arguments.
/// </summary>
public class Checkout
{
    private const int Events = 20_000;
    private const int BlockBytes = 64 * 1024;

    private static readonly string[] Tags = ["web", "eu"];

    private FileStream File { get; set; } = null!;

    private WideInstance Wide { get; set; } = null!;

    private StreamWriter Text { get; set; } = null!;

    private Logger Serilog { get; set; } = null!;

    [GlobalSetup]
    public void Open()
    {
        File = new(Path.GetTempFileName(), FileMode.Create, FileAccess.ReadWrite, FileShare.None, 0,
            FileOptions.DeleteOnClose);
        Text = new StreamWriter(File, new UTF8Encoding(false), BlockBytes);
        Serilog = new LoggerConfiguration().Enrich.WithProperty("service", "shop").WriteTo.Sink(new CompactSink(Text))
            .CreateLogger();
        Wide = new WideInstance(new() { Service = "shop", Drains = { new StreamDrain(File) } });
    }

    [IterationSetup]
    public void Empty() => File.SetLength(0);

    /// <summary>Makes sure that the last iteration wrote what it should have.</summary>
    [GlobalCleanup(Targets = [nameof(SerilogCompact), nameof(Floor)])]
    public void VerifyPlain() => Verify($"u{Events - 1}@example.com", $"tok_{Events - 1}");

    [GlobalCleanup(Targets = [nameof(WideObjects), nameof(WideTyped)])]
    public void VerifyMasked() => Verify("[REDACTED]", "[REDACTED]");

    [GlobalCleanup(Target = nameof(TypedSet))]
    public void Close()
    {
        Wide.Dispose();
        Serilog.Dispose();
        Text.Dispose();
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Events, Description = "Serilog, compact JSON")]
    public void SerilogCompact()
    {
        for (var i = 0; i < Events; i++)
        {
            var started = TimeProvider.System.GetTimestamp();
            Serilog.Information(
                "{request_id} {@http} {@user} {@cart} {@payment} {@flags} {@tags} {duration_ms}",
                Guid.NewGuid(),
                new { method = "POST", path = "/checkout", status = 200 },
                MergedUser(i),
                Cart(i),
                Payment(i),
                Flags(),
                Tags,
                Math.Round(TimeProvider.System.GetElapsedTime(started).TotalMilliseconds, 2));
        }
        Text.Flush();
    }

    [Benchmark(OperationsPerInvoke = Events, Description = "wide, redaction on")]
    public void WideObjects()
    {
        for (var i = 0; i < Events; i++)
        {
            var request = Wide.StartRequest("POST", "/checkout");
            var log = request.Logger;
            log.Set(new { user = User(i) });
            log.Set(new { cart = Cart(i) });
            log.Set(new { payment = Payment(i) });
            log.Set(new { user = new { returning = true }, flags = Flags(), tags = Tags });
            request.Status = 200;
            request.End();
        }
        Wide.FlushAsync().Wait();
    }

    [Benchmark(OperationsPerInvoke = Events, Description = "wide, redaction on, 18 typed calls")]
    public void WideTyped()
    {
        for (var i = 0; i < Events; i++)
        {
            var request = Wide.StartRequest("POST", "/checkout");
            var log = request.Logger;
            log.Set("user.id", $"usr_{i}");
            log.Set("user.plan", Plan(i));
            log.Set("user.email", $"u{i}@example.com");
            log.Set("user.account_age_days", i % 900);
            log.Set("cart.id", $"cart_{i}");
            log.Set("cart.items", 1 + (i % 7));
            log.Set("cart.total_cents", 999 + i);
            log.Set("cart.currency", "EUR");
            log.Set("cart.coupon", null);
            log.Set("payment.provider", "stripe");
            log.Set("payment.method", "card");
            log.Set("payment.attempt", 1);
            log.Set("payment.latency_ms", 80 + (i % 50));
            log.Set("payment.token", $"tok_{i}");
            log.Set("user.returning", true);
            log.Set("flags.new_checkout", true);
            log.Set("flags.express", false);
            log.Set("tags", Tags);
            request.Status = 200;
            request.End();
        }
        Wide.FlushAsync().Wait();
    }

    [Benchmark(OperationsPerInvoke = Events, Description = "floor: one object, System.Text.Json")]
    public void Floor()
    {
        var block = new System.Buffers.ArrayBufferWriter<byte>(2 * BlockBytes);
        using var json = new Utf8JsonWriter(block);
        for (var i = 0; i < Events; i++)
        {
            var started = TimeProvider.System.GetTimestamp();
            json.Reset();
            JsonSerializer.Serialize(json, new
            {
                wide = 1,
                timestamp = DateTime.UtcNow,
                level = "info",
                service = "shop",
                request_id = Guid.NewGuid(),
                outcome = "ok",
                http = new { method = "POST", path = "/checkout", status = 200 },
                user = MergedUser(i),
                cart = Cart(i),
                payment = Payment(i),
                flags = Flags(),
                tags = Tags,
                duration_ms = Math.Round(TimeProvider.System.GetElapsedTime(started).TotalMilliseconds, 2),
            });
            block.GetSpan(1)[0] = (byte)'\n';
            block.Advance(1);
            if (block.WrittenCount < BlockBytes && i < Events - 1) continue;
            File.Write(block.WrittenSpan);
            block.ResetWrittenCount();
        }
    }

    [Benchmark(OperationsPerInvoke = Events * 50, Description = "wide, one Set(\"order.id\", 42)")]
    public void TypedSet()
    {
        using var log = Wide.CreateLogger();
        for (var i = 0; i < Events * 50; i++) log.Set("order.id", i);
    }

    private static object User(int i) =>
        new { id = $"usr_{i}", plan = Plan(i), email = $"u{i}@example.com", account_age_days = i % 900 };

    private static object MergedUser(int i) => new
    {
        id = $"usr_{i}",
        plan = Plan(i),
        email = $"u{i}@example.com",
        account_age_days = i % 900,
        returning = true,
    };

    private static object Cart(int i) =>
        new { id = $"cart_{i}", items = 1 + (i % 7), total_cents = 999 + i, currency = "EUR", coupon = (string?)null };

    private static object Payment(int i) =>
        new { provider = "stripe", method = "card", attempt = 1, latency_ms = 80 + (i % 50), token = $"tok_{i}" };

    private static object Flags() => new { new_checkout = true, express = false };

    private static string Plan(int i) => i % 2 == 1 ? "pro" : "free";

    private void Verify(string email, string token)
    {
        File.Position = 0;
        using var reader = new StreamReader(File, leaveOpen: true);
        var lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var last = JsonElement.Parse(lines[^1]);
        string Read(string group, string name) => last.GetProperty(group).GetProperty(name).ToString();
        var found = (lines.Length, Read("user", "email"), Read("payment", "token"), Read("user", "returning"));
        if (found != (Events, email, token, "True")) throw new InvalidDataException($"The output is wrong: {found}");
        Close();
    }

    /// <summary>Serilog's formatter on the same blocks as the others, which its file sink would make smaller.</summary>
    private sealed class CompactSink(TextWriter output) : ILogEventSink
    {
        private readonly CompactJsonFormatter _formatter = new();
        private readonly Lock _gate = new();

        public void Emit(LogEvent logEvent)
        {
            lock (_gate) _formatter.Format(logEvent, output);
        }
    }
}
