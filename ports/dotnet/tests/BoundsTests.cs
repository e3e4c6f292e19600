using static Wide.Tests.Recorder;

namespace Wide.Tests;

public class BoundsTests
{
    [Fact]
    public void A_typed_write_on_a_warm_path_allocates_nothing()
    {
        using var log = new Recorder().Wide.CreateLogger();
        long AllocatedByWrites()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var index = 0; index < 1000; index++)
            {
                log.Set("order.id", index);
                log.Set("order.big", long.MaxValue);
                log.Set("order.ratio", 0.5);
                log.Set("order.total", 19.99m);
                log.Set("order.paid", true);
                log.Set("order.note", "text");
                log.Set("order.key", Guid.Empty);
                log.Set("order.at", DateTimeOffset.UnixEpoch);
                log.Set("order.day", DayOfWeek.Friday);
                log.Set("order.maybe", (int?)index);
                log.Increment("db.queries");
                log.Time("db").Dispose();
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        // The least of a few rounds, since a test beside this one may empty the shared names.
        Assert.Equal(0, Enumerable.Range(0, 10).Min(_ => AllocatedByWrites()));
    }

    [Fact]
    public void An_endless_sequence_is_cut() => EventOf(log => log.Set(new
    {
        list = Enumerable.InfiniteSequence(0, 1),
        map = Enumerable.InfiniteSequence(0, 1).Select(_ => KeyValuePair.Create("same", (Action)(() => { }))),
    })).Has("list.999", "999").Has("truncated", "['list','map']");

    [Fact]
    public void A_value_that_repeats_exponentially_spares_its_siblings()
    {
        object value = "leaf";
        for (var level = 0; level < 15; level++) value = Enumerable.Repeat(value, 100).ToArray();
        var written = EventOf(log =>
        {
            log.Set(new { huge = value, beside = 1 });
            log.Set("user.id", "u_1");
        }).Has("beside", "1").Has("user.id", "'u_1'");
        Assert.NotNull(written.Find("truncated"));
        Assert.InRange(written.GetRawText().Length, 1, 250_000);
    }

    [Fact]
    public void A_value_that_is_replaced_for_ever_loses_nothing() => EventOf(log =>
    {
        for (var index = 0; index <= 300_000; index++) log.Set("progress.done", index);
    }).Has("progress.done", "300000").Has("truncated", null);

    [Fact]
    public void An_open_event_lets_go_of_what_is_too_much()
    {
        var recorder = new Recorder(options => options.Limits.Members = 1_000_000);
        using (var log = recorder.Wide.CreateLogger())
        {
            var texts = Fill(log);
            GC.Collect();
            Assert.InRange(texts.Count(text => text.IsAlive), 1, 4_000_000 / 10_000);
            log.Audit(new("kept"));
        }
        Assert.Contains(
            "texts", recorder.Events[0].Has("audit.0.action", "'kept'").Text("truncated"), StringComparison.Ordinal);

        static List<WeakReference> Fill(WideLogger log) => [.. Enumerable.Range(0, 3000).Select(index =>
        {
            var text = new string('x', 10_000);
            log.Set($"texts.t{index}", text);
            return new WeakReference(text);
        })];
    }

    [Fact]
    public void A_path_of_a_million_steps_is_cut() => Assert.NotNull(EventOf(log =>
    {
        var path = string.Join('.', Enumerable.Repeat("a", 1_000_000));
        log.Set(path, 1);
        log.Append(path, 1);
    }).Find("truncated"));

    // A search that took quadratic time would not end on these.
    [Theory]
    [InlineData("a@"), InlineData("%40a"), InlineData("://a:"), InlineData("://:a@:"), InlineData("bearer ")]
    [InlineData("basic ."), InlineData("eyJ-"), InlineData("sk-"), InlineData("1 "), InlineData("1.1")]
    [InlineData("AB12 "), InlineData("token=\""), InlineData("pwd:'\\"), InlineData("\r\na: ")]
    [InlineData("-----BEGIN PRIVATE KEY-----"), InlineData("+1("), InlineData("a:")]
    public async Task A_long_text_of_near_secrets_is_searched_to_its_end(string part)
    {
        var text = $"{string.Concat(Enumerable.Repeat(part, 2_000_000 / part.Length))} ann@example.com";
        var written = await Task.Run(() => EventOf(log => log.Set("text", text), options =>
        {
            (options.Limits.StringBytes, options.Limits.EventBytes) = (1 << 26, 1 << 26);
            (options.Redact.Ip, options.Redact.Phone) = (true, true);
        })).WaitAsync(Eventually.Patience);
        Assert.DoesNotContain("ann@", written.Text("text"), StringComparison.Ordinal);
    }
}
