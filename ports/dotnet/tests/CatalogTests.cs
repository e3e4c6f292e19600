namespace Wide.Tests;

public class CatalogTests
{
    private static readonly ErrorCatalog Cart = new("cart");
    private static readonly ErrorDefinition Empty = Cart.Define("empty", new("The cart is empty") { Status = 400 });

    private static readonly ErrorDefinition<string> SoldOut =
        Cart.Define("sold_out", (string item) => new($"{item} is sold out") { Status = 409, Fix = "Wait" });

    [Fact]
    public void An_occurrence_has_its_definitions_code_and_texts()
    {
        var error = SoldOut.Create("Tea", new TimeoutException("Slow"), new { warehouse = 7 });
        Recorder.EventOf(log => log.Error(error)).Has(
            "error",
            """
            {'name':'WideError','message':'Tea is sold out','code':'cart.sold_out','fix':'Wait','status':409,
             'cause':{'name':'TimeoutException','message':'Slow'},'internal':{'warehouse':7}}
            """);
        Assert.Equal(
            (true, false, true), (SoldOut.Matches(error), Empty.Matches(error), Empty.Matches(Empty.Create())));
    }

    [Theory]
    [InlineData("a", "", 400, "cart.a.Message")]
    [InlineData("a", "A", 200, "cart.a.Status")]
    [InlineData("", "A", 400, "each error of cart")]
    public void A_wrong_definition_is_named(string name, string message, int status, string named) => Assert.Matches(
        named, Assert.Throws<ArgumentException>(() => Cart.Define(name, new(message) { Status = status })).Message);
}
