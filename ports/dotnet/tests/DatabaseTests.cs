using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Wide.Tests;

public sealed class DatabaseTests : IDisposable
{
    private readonly Recorder _recorder = new(options => options.Calls = true);

    private readonly NpgsqlDataSource _postgres = NpgsqlDataSource.Create(
        "Host=127.0.0.1;Username=shop;Database=postgres;Maximum Pool Size=1;No Reset On Close=true;Timeout=60;Port="
            + (Environment.GetEnvironmentVariable("POSTGRES_PORT")
                ?? throw new InvalidOperationException("Run this with npm test -- dotnet, which starts PostgreSQL")));

    public void Dispose()
    {
        _postgres.Dispose();
        _recorder.Wide.Dispose();
    }

    [Theory]
    [InlineData("Npgsql")]
    [InlineData("EF Core")]
    public async Task A_hundred_requests_on_one_connection_each_get_their_own_queries(string client)
    {
        static string StatementOf(int n) => $"SELECT {n} AS n{n} FROM pg_sleep(0.001)";
        await using var site = await Site.StartAsync(
            app => app.UseWide().UseRouting().UseEndpoints(routes => routes.MapGet("/{n}", async (int n, Shop shop) =>
            {
                WideLog.UseLogger().Set("n", n);
                for (var time = 0; time <= n % 3; time++)
                {
                    await using var command = _postgres.CreateCommand(StatementOf(n));
                    if (client == "Npgsql") Assert.Equal(n, await command.ExecuteScalarAsync());
                    else Assert.Equal([n], await shop.Database.SqlQueryRaw<int>(StatementOf(n)).ToListAsync());
                }
            })),
            builder =>
            {
                builder.Configuration["Wide:Calls"] = "true";
                builder.Logging.AddFilter("Microsoft.EntityFrameworkCore", LogLevel.Warning);
                builder.Services.AddDbContext<Shop>(options => options.UseNpgsql(_postgres));
            });

        await Task.WhenAll(Enumerable.Range(0, 100).Select(n => site.Client.GetStringAsync($"/{n}")));
        await site.App.StopAsync();

        Assert.Equal(100, site.Events.Length);
        foreach (var written in site.Events)
        {
            var n = written.GetProperty("n").GetInt32();
            Assert.Equal([$"SELECT ? AS n{n} FROM pg_sleep(?) ×{1 + (n % 3)}"], written.Steps("db"));
        }
    }

    [Fact]
    public async Task Npgsql_commands_batches_and_copies_are_calls()
    {
        var written = await EventOfFailure<PostgresException>(async () =>
        {
            await using var connection = await _postgres.OpenConnectionAsync();
            new NpgsqlCommand("CREATE TEMPORARY TABLE items (name text UNIQUE)", connection).ExecuteNonQuery();
            await using (var rows = await connection.BeginTextImportAsync("COPY items FROM STDIN")) rows.Write("tea\n");
            await new NpgsqlBatch(connection) { BatchCommands = { new("SELECT 1"), new("SELECT 'a' AS b") } }
                .ExecuteNonQueryAsync();
            await new NpgsqlCommand("INSERT INTO items VALUES ('tea')", connection).ExecuteNonQueryAsync();
        });

        Assert.Equal(
            [
                "CREATE TEMPORARY TABLE items (name text UNIQUE) ×1", "COPY items FROM STDIN ×1",
                "SELECT ?; SELECT ? AS b ×1", "INSERT INTO items VALUES (?) ×1 errors=1",
            ],
            written.Steps("db"));
        Assert.Equal(["connect ×1"], written.Steps("pool"));
        written.Has("calls.error_step", "{'kind':'db','name':'INSERT INTO items VALUES (?)','target':'postgres'}");
    }

    [Fact]
    public async Task A_query_whose_rows_are_still_open_is_unfinished_and_named()
    {
        await using var command = _postgres.CreateCommand("SELECT generate_series(1, 3)");
        await using var rows = await _recorder.Wide.WithLogger("read", _ => command.ExecuteReaderAsync());
        Assert.Equal(["SELECT generate_series(?) ×1 unfinished=1"], Assert.Single(_recorder.Events).Steps("db"));
    }

    [Theory]
    [InlineData("PostgreSQL")]
    [InlineData("SQLite")]
    public async Task EF_Core_counts_each_command_once_and_names_the_one_that_failed(string provider)
    {
        await using var sqlite = new SqliteConnection("Data Source=:memory:");
        var options = new DbContextOptionsBuilder<Shop>();
        _ = provider == "SQLite" ? options.UseSqlite(sqlite) : options.UseNpgsql(_postgres);
        await using var shop = new Shop(options.Options);
        await shop.Database.OpenConnectionAsync();
        await shop.Database.ExecuteSqlRawAsync("""CREATE TEMPORARY TABLE "Items" ("Id" text PRIMARY KEY)""");

        var written = await EventOfFailure<DbUpdateException>(async () =>
        {
            await shop.Database.ExecuteSqlRawAsync("""INSERT INTO "Items" VALUES ('tea')""");
            foreach (var id in new[] { "tea", "cups" }) await shop.Items.Where(item => item.Id == id).ToListAsync();
            shop.ChangeTracker.Clear();
            shop.Items.Add(new("tea"));
            await shop.SaveChangesAsync();
        });

        var steps = written.Steps("db");
        Assert.Equal(3, steps.Length);
        Assert.Equal("""INSERT INTO "Items" VALUES (?) ×1""", steps[0]);
        Assert.Matches("""^SELECT .* FROM "Items" .* = \? ×2$""", steps[1]);
        Assert.Equal("""INSERT INTO "Items" ("Id") VALUES (?); ×1 errors=1""", steps[2]);
        Assert.StartsWith(written.Text("calls.error_step.name")!, steps[2], StringComparison.Ordinal);
    }

    private async Task<JsonElement> EventOfFailure<TError>(Func<Task> work)
        where TError : Exception
    {
        await Assert.ThrowsAsync<TError>(() => _recorder.Wide.WithLogger("test", _ => work()));
        return Assert.Single(_recorder.Events);
    }

    private sealed record Item(string Id);

    private sealed class Shop(DbContextOptions<Shop> options) : DbContext(options)
    {
        public DbSet<Item> Items => Set<Item>();
    }
}
