using System.Text;

namespace Wide.Tests;

public class TreeTests
{
    [Fact]
    public void The_tree_puts_the_error_its_why_and_its_fix_first()
    {
        var clock = new Clock();
        var tree = TreeOf(clock, wide =>
        {
            var request = wide.StartRequest("POST", "/checkout", new("r-1"));
            request.Logger.Set(new { user = new { id = "u_1", name = "A B" }, tags = new[] { "web" } });
            clock.Microseconds = 3000;
            request.Logger.Info("Charging", new { cents = 999 });
            clock.Microseconds = 12_410;
            var error = new WideException("Payment failed", new CodedException())
            {
                Status = 402,
                Why = "Declined",
                Fix = "Try another card",
            };
            request.Fail(
                System.Runtime.ExceptionServices.ExceptionDispatchInfo.SetRemoteStackTrace(error, "   at Shop.Pay()"));
            (request.Route, request.Status) = ("/checkout", 402);
            request.End();
        });
        Assert.Equal("""
            10:23:45.612 WARN  [shop] POST /checkout 402 error in 12.41 ms r-1
              ├─ error: WideError: Payment failed
              │    why: Declined
              │    fix: Try another card
              │    at Shop.Pay()
              │    cause: CodedException: No
              │      code: E1
              ├─ http: route=/checkout
              ├─ version: 2.1
              ├─ user: id=u_1 name="A B"
              ├─ tags: ["web"]
              └─ +3 ms info: Charging cents=999

            """, tree);
    }

    [Fact]
    public void No_name_or_value_can_move_the_cursor_or_start_a_line()
    {
        static string With(string text) => TreeOf(new Clock(), wide => wide.WithLogger(text, log =>
        {
            var fields =
                new Dictionary<string, object> { [text] = new Dictionary<string, object> { [text] = new[] { text } } };
            log.Set(fields);
            log.Info(text, fields);
            log.Error(new WideException(text) { Why = text, PublicData = fields });
        }));
        var hostile = With("a\e[2J\r\n\u009b\u202e\u2028");
        Assert.DoesNotMatch(@"[\p{Cc}\u202e\u2028]", hostile.Replace("\n", "", StringComparison.Ordinal));
        Assert.Equal(With("x").Count('\n'), hostile.Count('\n'));
    }

    private static string TreeOf(Clock clock, Action<WideInstance> write)
    {
        using var output = new MemoryStream();
        var drain = new StreamDrain(output) { Format = WideFormat.Pretty };
        var options = new WideOptions { Service = "shop", Version = "2.1", Clock = clock, Drains = { drain } };
        using (var wide = new WideInstance(options)) write(wide);
        return Encoding.UTF8.GetString(output.ToArray());
    }

    private sealed class CodedException() : Exception("No")
    {
        public string Code { get; } = "E1";
    }

    private sealed class Clock : TimeProvider
    {
        public long Microseconds { get; set; }

        public override long TimestampFrequency => 1_000_000;

        public override long GetTimestamp() => Microseconds;

        public override DateTimeOffset GetUtcNow() => new(2026, 3, 3, 10, 23, 45, 612, default);
    }
}
