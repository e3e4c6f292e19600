using static Wide.WideLog;

namespace Wide.Conformance;

/// <summary>What the routes do, in both styles.</summary>
internal static class Routes
{
    public static string User()
    {
        UseLogger().Set(new { user = new { plan = "pro" } });
        return "ok";
    }

    public static string Problem() => throw new WideException("Payment failed", new IOException("gateway said no"))
    {
        Status = 402,
        Code = "card_declined",
        Why = "The issuer declined the card",
        Fix = "Try another card",
        Link = "https://example.com/errors/card-declined",
        PublicData = new { retry = false },
        Internal = new { processor = "acquirer-7" },
    };

    public static string Crash() => throw new IOException("no route to postgres://app:hunter2@db/shop");

    public static string Mapped() => throw new FormatException("bad input");

    public static async Task StreamAsync(HttpResponse response)
    {
        await SendAsync(response, "first\n");
        await Task.Delay(300);
        UseLogger().Set("streamed", true);
        await SendAsync(response, "last\n");
    }

    public static async Task BrokenAsync(HttpResponse response)
    {
        await SendAsync(response, "first\n");
        await Task.Delay(100);
        throw new IOException("stream broke");
    }

    public static async Task DripAsync(HttpResponse response, CancellationToken left)
    {
        for (var drip = 0; drip < 200; drip++)
        {
            await SendAsync(response, "drip\n");
            await Task.Delay(50, left);
        }
    }

    public static async Task<string> SlowAsync(CancellationToken left)
    {
        Log.Info("waiting");
        await Task.Delay(2000, left);
        return "ok";
    }

    public static string Late()
    {
        _ = Task.Delay(200).ContinueWith(_ => UseLogger().Set("after", true), TaskScheduler.Default);
        return "ok";
    }

    public static async Task<string> ForkAsync()
    {
        UseLogger().Set("parent", true);
        await UseLogger().Fork("child", async _ =>
        {
            await Task.Yield();
            UseLogger().Set("forked", true);
        });
        return "ok";
    }

    public static async Task<string> EchoAsync(HttpRequest request)
    {
        using var body = new StreamReader(request.Body);
        var text = await body.ReadToEndAsync();
        UseLogger().Set("first", text);
        await Task.Delay(10);
        UseLogger().Set("second", text);
        return text;
    }

    public static async Task SocketAsync(HttpContext context, CancellationToken left)
    {
        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        await Task.Delay(Timeout.Infinite, left).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public static string Health()
    {
        UseLogger().Set("probe", true);
        return Late();
    }

    private static Task SendAsync(HttpResponse response, string piece)
    {
        if (!response.HasStarted) response.ContentType = "text/plain";
        return response.WriteAsync(piece);
    }
}
