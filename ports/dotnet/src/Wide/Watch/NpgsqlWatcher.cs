using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Wide.Watch;

/// <summary>Records the activities of Npgsql: its commands, batches and copies, and the connections it opens.</summary>
internal sealed class NpgsqlWatcher(WideInstance wide)
{
    private readonly ConditionalWeakTable<Activity, WideCall> _calls = [];

    public ActivityListener Listen()
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Npgsql",
            // Its tags are wanted, but whether a span is recorded is for a tracer to say.
            Sample = (ref ActivityCreationOptions<ActivityContext> _) => wide.OwnCurrentLogger is { RecordsCalls: true }
                ? ActivitySamplingResult.AllData
                : ActivitySamplingResult.None,
            ActivityStarted = Start,
            ExceptionRecorder = (Activity activity, Exception error, ref TagList _) => CallOf(activity)?.Fail(error),
            ActivityStopped = activity => CallOf(activity)?.End(default, HasFailed(activity)),
        };
        ActivitySource.AddActivityListener(listener);
        return listener;
    }

    private static CallDetails Describe(Activity activity)
    {
        // Before version 10, Npgsql used the second of each pair.
        var database = (activity.GetTagItem("db.namespace") ?? activity.GetTagItem("db.name")) as string;
        return (activity.GetTagItem("db.query.text") ?? activity.GetTagItem("db.statement")) is string statement
            ? CallDetails.OfSql(statement, SqlDialect.Postgres, database)
            : new("pool", "connect", database);
    }

    private static bool HasFailed(Activity activity) =>
        activity.Status == ActivityStatusCode.Error || activity.GetTagItem("otel.status_code") is "ERROR";

    private void Start(Activity activity)
    {
        if (wide.OwnCurrentLogger is not { } logger) return;
        _calls.AddOrUpdate(activity, logger.StartCall(kind: null, () => Describe(activity)));
    }

    private WideCall? CallOf(Activity activity) => _calls.TryGetValue(activity, out var call) ? call : null;
}
