using System.Text;
using System.Text.Json;
using Google.Rpc;
using Grpc.AspNetCore.Server.Model;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Wide.Tests;

public sealed class GrpcTests : IDisposable
{
    private static readonly Marshaller<string> Text = new(Encoding.UTF8.GetBytes, Encoding.UTF8.GetString);
    private static readonly Method<string, string> Get = new(MethodType.Unary, "shop.Stock", "Get", Text, Text);
    private static readonly Method<string, string> List =
        new(MethodType.ServerStreaming, "shop.Stock", "List", Text, Text);
    private static readonly Method<string, string> Sum =
        new(MethodType.ClientStreaming, "shop.Stock", "Sum", Text, Text);
    private static readonly Method<string, string> Chat =
        new(MethodType.DuplexStreaming, "shop.Stock", "Chat", Text, Text);

    private readonly Recorder _caller = new(options => options.Calls = true);

    public void Dispose() => _caller.Wide.Dispose();

    [Theory]
    [InlineData("tea", "OK", 200, "info", null)]
    [InlineData("missing", "NOT_FOUND", 404, "warn", "RpcException")]
    [InlineData("declined", "FAILED_PRECONDITION", 400, "warn", "WideError")]
    [InlineData("crash", "UNKNOWN", 500, "error", "TimeoutException")]
    public async Task A_call_is_an_event_of_the_server_and_a_call_of_the_client(
        string item, string code, int status, string level, string? error)
    {
        var (asked, served, _) = await Visit(async client => await client.AsyncUnaryCall(Get, null, default, item));

        served.Has("grpc.code", $"'{code}'").Has("http.status", $"{status}").Has("level", $"'{level}'")
            .Has("http.route", "'/shop.Stock/Get'").Has("item", $"'{item}'");
        Assert.Equal(error, served.Text("error.name"));
        Assert.Equal(
            (asked.Text("request_id"), asked.Text("span_id")),
            (served.Text("request_id"), served.Text("parent_span_id")));
        Assert.Equal([$"/shop.Stock/Get ×1{(status == 500 ? " errors=1" : "")}"], asked.Steps("grpc"));
        asked.Has("calls.http", null).Has("calls.steps.0.status", $"{status}").Has("calls.steps.0.target", "'stock'");
        Assert.Equal(status == 500, asked.Find("calls.error_step") is not null);
    }

    [Fact]
    public async Task A_WideException_tells_the_client_why_and_how_to_fix()
    {
        var (asked, _, refusal) =
            await Visit(client => Task.Run(() => client.BlockingUnaryCall(Get, null, default, "declined")));
        var info = refusal!.GetRpcStatus()!.GetDetail<ErrorInfo>();
        Assert.Equal(
            ("Declined", "declined", "Try another card"), (refusal!.Status.Detail, info.Reason, info.Metadata["fix"]));
        asked.Has("calls.steps.0.status", "400");
    }

    [Fact]
    public async Task The_code_is_logged_without_the_interceptor_too()
    {
        var (_, served, _) =
            await Visit(async client => await client.AsyncUnaryCall(Get, null, default, "missing"), false);
        served.Has("grpc.code", "'NOT_FOUND'").Has("http.status", "404").Has("level", "'warn'");
    }

    [Theory]
    [InlineData("List", "OK", 200)]
    [InlineData("Sum", "OK", 200)]
    [InlineData("Chat", "NOT_FOUND", 404)]
    public async Task A_stream_is_one_event_and_one_call(string method, string code, int status)
    {
        var (asked, served, _) = await Visit(async client =>
        {
            if (method == "Sum")
            {
                using var sum = client.AsyncClientStreamingCall(Sum, null, default);
                await sum.RequestStream.CompleteAsync();
                await sum;
                return;
            }
            var answers = method == "List"
                ? client.AsyncServerStreamingCall(List, null, default, "tea").ResponseStream
                : client.AsyncDuplexStreamingCall(Chat, null, default).ResponseStream;
            await foreach (var answer in answers.ReadAllAsync()) Assert.Equal("first", answer);
        });

        served.Has("grpc.code", $"'{code}'").Has("http.status", $"{status}").Has("http.stream", "true");
        Assert.Equal([$"/shop.Stock/{method} ×1"], asked.Steps("grpc"));
        asked.Has("calls.steps.0.status", $"{status}");
    }

    [Fact]
    public async Task A_client_that_leaves_a_stream_aborts_the_event_with_no_error()
    {
        var (asked, served, _) = await Visit(async client =>
        {
            using var call = client.AsyncServerStreamingCall(List, null, default, "endless");
            await call.ResponseStream.MoveNext();
        });
        served.Has("outcome", "'aborted'").Has("error", null).Has("level", "'warn'");
        asked.Has("calls.steps.0.status", "499").Has("calls.grpc.unfinished", null);
    }

    private async Task<(JsonElement Asked, JsonElement Served, RpcException? Refusal)> Visit(
        Func<CallInvoker, Task> ask, bool hasInterceptor = true)
    {
        await using var site = await Site.StartAsync(
            app =>
            {
                app.UseWide();
                app.MapGrpcService<Stock>();
            },
            builder =>
            {
                builder.WebHost.ConfigureKestrel(
                    kestrel => kestrel.ConfigureEndpointDefaults(each => each.Protocols = HttpProtocols.Http2));
                builder.Services.AddSingleton<IServiceMethodProvider<Stock>, Stock>().AddGrpc(grpc =>
                {
                    if (hasInterceptor) grpc.Interceptors.Add<WideServerInterceptor>();
                });
            });
        using var channel = GrpcChannel.ForAddress(site.Client.BaseAddress!);
        var client = channel.Intercept(new WideClientInterceptor("stock", _caller.Wide));
        var refusal = await Record.ExceptionAsync(() => _caller.Wide.WithLogger("ask", _ => ask(client)));
        await site.App.StopAsync();
        return (Assert.Single(_caller.Events), Assert.Single(site.Events), (RpcException?)refusal);
    }

    private sealed class Stock : IServiceMethodProvider<Stock>
    {
        public void OnServiceMethodDiscovery(ServiceMethodProviderContext<Stock> context)
        {
            context.AddUnaryMethod(Get, [], (_, item, _) => Task.FromResult(Find(item)));
            context.AddClientStreamingMethod(
                Sum, [], async (_, items, _) => $"{await items.ReadAllAsync().CountAsync()}");
            context.AddServerStreamingMethod(List, [], async (_, item, answers, call) =>
            {
                await answers.WriteAsync("first");
                if (item == "endless") await Task.Delay(Eventually.Patience, call.CancellationToken);
            });
            context.AddDuplexStreamingMethod(Chat, [], async (_, _, answers, _) =>
            {
                await answers.WriteAsync("first");
                Find("missing");
            });
        }

        private static string Find(string item)
        {
            WideLog.UseLogger().Set("item", item);
            return item switch
            {
                "missing" => throw new RpcException(new(StatusCode.NotFound, "No such item")),
                "declined" =>
                    throw new WideException("Declined") { Status = 402, Code = item, Fix = "Try another card" },
                "crash" => throw new TimeoutException(),
                _ => item,
            };
        }
    }
}
