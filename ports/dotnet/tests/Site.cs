using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Wide.Tests;

/// <summary>An application on Kestrel, whose events are kept in memory.</summary>
internal sealed class Site(WebApplication app, MemoryDrain memory) : IAsyncDisposable
{
    public WebApplication App => app;

    public HttpClient Client { get; } = new() { BaseAddress = new(app.Urls.Single()) };

    public JsonElement[] Events => [.. memory.Events.Select(each => each.Json)];

    public static async Task<Site> StartAsync(
        Action<WebApplication> map, Action<WebApplicationBuilder>? configure = null, string environment = "Production")
    {
        var memory = new MemoryDrain();
        var builder = WebApplication.CreateBuilder(
            [$"--environment={environment}", "--hostBuilder:reloadConfigOnChange=false"]);
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.AddFilter("Microsoft.Hosting.Lifetime", LogLevel.None);
        builder.Services.AddWide(options =>
        {
            options.ExitHooks = false;
            options.Drains.Add(memory);
        });
        configure?.Invoke(builder);
        var app = builder.Build();
        map(app);
        await app.StartAsync();
        return new Site(app, memory);
    }

    /// <summary>Makes the only request, and stops the server, so that every event that it leads to is there.</summary>
    public async Task<(int Status, string Body, JsonElement Event)> VisitAsync(string path, HttpContent? content = null)
    {
        using var response =
            await Client.SendAsync(new(content is null ? HttpMethod.Get : HttpMethod.Post, path) { Content = content });
        var body = await response.Content.ReadAsStringAsync();
        await app.StopAsync();
        var written = Assert.Single(Events);
        Assert.Equal(written.Text("request_id"), response.Headers.GetValues("x-request-id").Single());
        Assert.Equal((int)response.StatusCode, written.Find("http.status")?.GetInt32());
        return ((int)response.StatusCode, body, written);
    }

    public ValueTask DisposeAsync()
    {
        Client.Dispose();
        return app.DisposeAsync();
    }
}
