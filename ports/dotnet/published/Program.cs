// Logs each sort of value that is read by reflection, serves one request of its own making, and ends.
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Primitives;
using Wide;
using Wide.Published;

var builder = WebApplication.CreateEmptyBuilder(new());
builder.Configuration.AddJsonFile("appsettings.json");
builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
builder.Services.AddWide(options => options.Drains.Add(new FileDrain()));

await using var app = builder.Build();
app.UseWide();
app.Run(context =>
{
    context.UseLogger().Set(new
    {
        user = new { id = 7, email = "ann@example.com", pin = 1234, since = new DateOnly(2026, 3, 3) },
        cart = new Cart([new("tea", 2)], Plan.Pro, new Money(450)),
        pair = (1, "a"),
        counts = new Dictionary<Plan, long> { [Plan.Free] = 1 },
        headers = new List<KeyValuePair<string, StringValues>> { new("Authorization", "hunter2"), new("Accept", "a") },
    });
    context.UseLogger().Set("plan", Plan.Free);
    throw new WideException("Sold out", new StockException())
    {
        Status = 409,
        Why = "The warehouse has none left",
        Fix = "Order again next week",
        PublicData = new { left = 0 },
    };
});
await app.StartAsync();

using var client = new HttpClient();
await WideLog.WithLogger("ask", async log =>
{
    using var response = await client.GetAsync($"{app.Urls.Single()}/prices/7");
    log.Keep();
    log.Set("answer", JsonElement.Parse(await response.Content.ReadAsStringAsync()));
    log.Set("foreign", new Microsoft.AspNetCore.Http.Timeouts.RequestTimeoutPolicy());
});
await app.StopAsync();

namespace Wide.Published
{
    internal enum Plan
    {
        Free,
        Pro,
    }

    internal readonly record struct Item(string Name, int Count);

    internal sealed record Cart(Item[] Items, [property: JsonPropertyName("plan")] Plan Plan, Money Total)
    {
        [JsonIgnore]
        public string Note { get; } = "never logged";
    }

    [JsonConverter(typeof(MoneyConverter))]
    internal sealed record Money(int Cents);

    internal sealed class MoneyConverter : JsonConverter<Money>
    {
        public override Money Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, Money value, JsonSerializerOptions options) =>
            writer.WriteStringValue($"{value.Cents} cents");
    }

    internal sealed class StockException() : Exception("None left")
    {
        public string Warehouse { get; } = "north";
    }
}
