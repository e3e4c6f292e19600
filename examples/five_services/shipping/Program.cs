// The shipping service, in ASP.NET Core: knows the postage. Its options are in appsettings.json.
using Wide;

var builder = WebApplication.CreateBuilder(args);
builder.Services.AddWide();

var app = builder.Build();
app.UseWide();
app.MapGet("/items/{item}", (string item, WideLogger log) =>
{
    log.Set(new { item = new { name = item }, carrier = "post" });
    if (item == "anvil")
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
