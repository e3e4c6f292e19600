using System.Data.Common;
using System.Runtime.CompilerServices;

namespace Wide.Watch;

/// <summary>
/// Records the commands of EF Core, on every relational provider. A query lasts until its rows are read.
/// </summary>
internal sealed class EntityFrameworkWatcher(WideInstance wide) : Watcher(wide, "Microsoft.EntityFrameworkCore")
{
    private const string Prefix = "Microsoft.EntityFrameworkCore.Database.Command.";
    private const string Executing = Prefix + "CommandExecuting", Executed = Prefix + "CommandExecuted";
    private const string Failed = Prefix + "CommandError", Canceled = Prefix + "CommandCanceled";
    private const string ReaderDisposing = Prefix + "DataReaderDisposing";

    private readonly ConditionalWeakTable<DbCommand, WideCall> _calls = [];

    public override bool Wants(string name) => name is Executing or Executed or Failed or Canceled or ReaderDisposing;

    protected override void Note(string name, object payload)
    {
        var command = Read<DbCommand>(payload, "Command")!;
        if (name == Executing) Start(command);
        else if (!_calls.TryGetValue(command, out var call)) return;
        else if (name == Failed) call.Fail(Read<Exception>(payload, "Exception")!);
        else if (name == Canceled) call.End(default, hasFailed: true);
        else if (name == ReaderDisposing || Read<DbDataReader>(payload, "Result") is null) call.End();
    }

    private void Start(DbCommand command)
    {
        var driver = command.GetType().Name;
        // Npgsql tells of its commands itself, whoever runs them.
        if (driver == "NpgsqlCommand" || Wide.OwnCurrentLogger is not { RecordsCalls: true } logger) return;
        // SQLite's rules suit the others too: brackets quote a name, and a backslash is an ordinary character.
        var dialect = driver.Contains("MySql", StringComparison.OrdinalIgnoreCase)
            ? SqlDialect.MySql
            : SqlDialect.Sqlite;
        var details = CallDetails.OfSql(command.CommandText, dialect, command.Connection?.Database);
        _calls.AddOrUpdate(command, logger.StartCall(details));
    }
}
