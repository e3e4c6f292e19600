using System.Collections.Specialized;
using System.Globalization;
using System.Net;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using static Wide.Tests.Recorder;

namespace Wide.Tests;

public class ValueTests
{
    private static readonly (object Value, string Json)[] Conversions =
    [
        (ulong.MaxValue, "'18446744073709551615'"),
        (BigInteger.Pow(2, 64), "'18446744073709551616'"),
        (BigInteger.Pow(10, 40), $"'1{new string('0', 40)}'"),
        ((Int128)(-5), "-5"),
        (19.99m, "19.99"),
        (9007199254740993.00m, "'9007199254740993'"),
        (0.1f, "0.1"),
        (float.NegativeInfinity, "'-Infinity'"),
        ('x', "'x'"),
        (DayOfWeek.Friday, "'Friday'"),
        (FileShare.Read | FileShare.Delete, "'Read, Delete'"),
        (Guid.Empty, "'00000000-0000-0000-0000-000000000000'"),
        (new DateTime(2026, 3, 3, 10, 23, 45, 612), "'2026-03-03T10:23:45.612Z'"),
        (new DateOnly(2026, 3, 3), "'2026-03-03'"),
        (TimeSpan.FromSeconds(90), "'00:01:30'"),
        (new Uri("https://app:hunter2@db/a"), "'https://app:[REDACTED]@db/a'"),
        (IPAddress.Loopback, "'127.0.0.1'"),
        (typeof(int), "'System.Int32'"),
        (DBNull.Value, "null"),
        (new ReadOnlyMemory<byte>(new byte[3]), "'[3 bytes]'"),
        ((1, "a"), "{'Item1':1,'Item2':'a'}"),
        (Enumerable.Range(1, 2).Select(number => number * 2), "[2,4]"),
        (new System.Collections.Hashtable { [1.5] = "a" }, "{'1.5':'a'}"),
        (new NameValueCollection { ["token"] = "t", ["page"] = "2" }, "{'token':'[REDACTED]','page':'2'}"),
        (new JsonObject { ["a"] = new JsonArray(1, "\\d") }, @"{'a':[1,'\\d']}"),
        (JsonElement.Parse(
            """{"n":18446744073709551616,"s":"\ud800/\/"}"""), "{'n':'18446744073709551616','s':'\uFFFD//'}"),
        (new Account("a", "b", "c"), "{'id':'a','Shown':'***'}"),
        (new TaskCompletionSource<int>().Task, "'[Task]'"),
        (new Lazy<int>(() => throw new InvalidOperationException()), "'[Lazy]'"),
        (Array.Empty<int>().AsQueryable(), "'[IQueryable]'"),
        (new MemoryStream(), "'[Stream]'"),
        (new DefaultHttpContext(), "'[HttpContext]'"),
    ];

    public static TheoryData<int> EachConversion => [.. Enumerable.Range(0, Conversions.Length)];

    [Theory, MemberData(nameof(EachConversion))]
    public void A_value_of_dotnet_is_converted_alike_boxed_and_typed_in_any_culture(int index)
    {
        var (value, json) = Conversions[index];
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "−" } };
        EventOf(log =>
        {
            log.Set(new { boxed = value });
            log.Set("typed", (dynamic)(value is Account or System.Collections.IEnumerable ? new Holder(value) : value));
        }).Has("boxed", json).Has(value is Account or System.Collections.IEnumerable ? "typed.Value" : "typed", json);
    }

    [Theory]
    [InlineData(1e15, "1000000000000000")]
    [InlineData(1234567890123456.5, "1234567890123456.5")]
    [InlineData(1.5e20, "150000000000000000000")]
    [InlineData(-1e21, "-1e+21")]
    [InlineData(1.25e-6, "0.00000125")]
    [InlineData(1e-7, "1e-7")]
    public void Numbers_are_spelled_as_ECMAScript_spells_them(double number, string spelling) =>
        Assert.Equal(spelling, EventOf(log => log.Set("n", number)).GetProperty("n").GetRawText());

    [Fact]
    public void A_getter_that_throws_harms_no_sibling() =>
        EventOf(log => log.Set("a", new Touchy(() => throw new IOException())))
            .Has("a", "{'Before':1,'Value':'[Unreadable]','After':2}");

    [Fact]
    public void A_getter_may_log_to_the_same_event() => EventOf(log => log.Set("a", new Touchy(() =>
    {
        log.Set(new { inner = new { b = 1 } });
        return 5;
    }))).Has("a.Value", "5").Has("inner", "{'b':1}");

    [Fact]
    public void Null_arguments_throw_nothing() => EventOf(log =>
    {
        log.Set(null);
        log.Set(null!, 1);
        log.Info(null!);
        log.Error(null);
        log.Audit(null!);
        log.SetJson("json", null!);
        log.Time(null!).Dispose();
        log.SetLevel((WideLevel)99);
    }).Has("level", "'error'").Has("audit.0.action", "'unknown'").Has("json", "'[Unreadable]'");

    [Fact]
    public void What_a_writer_writes_is_merged_and_masked() => EventOf(log =>
    {
        log.Set("order.id", 1);
        log.SetJson("order", "t", static (json, token) =>
        {
            json.WriteStartObject();
            json.WriteString("token", token);
            json.WriteEndObject();
        });
        log.SetJson("unclosed", json => json.WriteStartObject());
    }).Has("order", "{'id':1,'token':'[REDACTED]'}").Has("unclosed", "'[Unreadable]'");

    [Fact]
    public void The_headers_of_a_failed_call_are_masked()
    {
        using var request =
            new HttpRequestMessage(HttpMethod.Get, "http://localhost/") { Headers = { { "X-Api-Key", "k-123" } } };
        var error = new CallException(request) { Data = { ["attempt"] = 2 }, HelpLink = "https://example.com/help" };
        EventOf(log => log.Error(error))
            .Has("error.name", "'CallException'").Has("error.code", "'42'").Has("error.status", "503")
            .Has("error.link", "'https://example.com/help'").Has("error.internal.attempt", "2")
            .Has("error.internal.Code", null)
            .Has("error.internal.Request.Headers", "{'X-Api-Key':'[REDACTED]'}");
    }

    [Fact]
    public void An_exception_whose_message_throws_is_still_recorded() =>
        EventOf(log => log.Error(new SilentException()))
            .Has("error", "{'name':'SilentException','message':'[Unreadable]'}");

    public sealed record Holder(object Value);

    private sealed record Account(
        [property: JsonPropertyName("id")] string Id,
        [property: JsonIgnore] string Hidden,
        [property: JsonConverter(typeof(Stars))] string Shown);

    private sealed class Stars : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue("***");
    }

    private sealed class Touchy(Func<int> read)
    {
        public int Before { get; } = 1;

        public int Value => read();

        public int After { get; } = 2;
    }

    private sealed class CallException(HttpRequestMessage request) : Exception("It failed")
    {
        public HttpRequestMessage Request => request;

        public int Code { get; } = 42;

        public int Status { get; } = 503;
    }

    private sealed class SilentException : Exception
    {
        public override string Message => throw new InvalidOperationException();
    }
}
