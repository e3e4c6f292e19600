// The shipping service, in ASP.NET Core: knows the postage. Its options are in appsettings.json.
using Npgsql;
using Wide;

var builder = WebApplication.CreateBuilder(args);
var settings = builder.Configuration;
// Npgsql reads PGUSER by itself.
builder.Services.AddSingleton(_ => NpgsqlDataSource.Create(
    $"Host={settings["PGHOST"]};Port={settings["PGPORT"]};Database={settings["PGDATABASE"]}"));
builder.Services.AddWide(options =>
{
    options.Drains.Add(new StdoutDrain());
    if (settings["WIDE_URL"] is { } url) options.Drains.Add(new HttpDrain($"{url}/v1/events"));
    if (settings["WIDE_OTLP_URL"] is { } otlp) options.Drains.Add(new OtlpDrain { Endpoint = otlp });
});

var app = builder.Build();
app.UseWide();
app.MapGet("/items/{item}", async (string item, WideLogger log, NpgsqlDataSource database) =>
{
    log.Set(new { item = new { name = item }, carrier = "post" });
    await using var weigh = database.CreateCommand("SELECT grams FROM weights WHERE item = $1");
    weigh.Parameters.AddWithValue(item);
    if (await weigh.ExecuteScalarAsync() is > 30_000)
    {
        throw new WideException("Cannot be shipped")
        {
            Status = 422,
            Why = "The parcel weighs more than 30 kg",
            Fix = "Collect it from the warehouse",
        };
    }
    return new { postage = 390 };
});
app.Run();
